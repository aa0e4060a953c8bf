import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { post } from '../support/http.js';
import { connect, hasPostgres, scratchDatabase } from '../support/postgres.js';
import { CLEAN, root, run, start, typeCheck } from '../support/processes.js';

test('the demo edits, links, moves and orders on an embedded database, and refuses a stale or duplicate value', async () => {
  const { code, stdout } = await run('npm', ['run', 'demo:mikro-orm'], { env: { DATABASE_URL: '' } });
  expect(code).toBe(0);
  expect(stdout).toContain('{"version":2,"labels":[{"name":"design"}]');
  expect(stdout).toContain('"subtasks":[{"id":"3","title":"Pick fonts","hours":0}]');
  expect(stdout).toContain('"code":"VERSION_CONFLICT"');

  const answers = stdout
    .split('\n')
    .filter((line) => line.startsWith('{"'))
    .map((line) => JSON.parse(line));
  const [labelled, moved, arranged, duplicate] = answers.slice(2);
  const design = { title: 'Design', subtasks: [{ title: 'Pick fonts' }] };
  const build = { title: 'Build', subtasks: [] };
  expect(labelled.updateProject.labels.map(({ name }) => name).sort()).toEqual(['urgent', 'web']);
  expect(moved.updateProject.milestones.map(({ tasks }) => tasks)).toEqual([[build], [design]]);
  expect(arranged.arrangeTasks.milestones.map(({ tasks }) => tasks)).toEqual([[build, design], []]);
  expect(duplicate.issues).toMatchObject([{ code: 'DUPLICATE_VALUE', path: ['name'] }]);
});

test('the example compiles against its generated types', async () => {
  expect(
    await typeCheck(root, ['examples/tracker-mikro-orm/demo.ts', 'examples/tracker-mikro-orm/start.ts']),
  ).toEqual(CLEAN);
});

test.runIf(hasPostgres)(
  'two servers lose none of 1,000 updates, and one killed in mid-save leaves nothing half saved',
  { timeout: 600_000 },
  async () => {
    const [CLIENTS, EACH] = [8, 125];
    const database = await scratchDatabase();
    onTestFinished(database.drop);
    const servers = [];
    for (const name of ['0', '1']) {
      const env = { DATABASE_URL: database.url, PORT: '0', PGAPPNAME: name };
      const { child, until } = start(
        process.execPath,
        ['--import', 'tsx', 'examples/tracker-mikro-orm/start.ts'],
        { env },
      );
      servers.push({ child, url: (await until(/http:\S+graphql/))[0], saves: 0 });
    }
    const [sql, blocker] = [await connect(database.url), await connect(database.url)];
    onTestFinished(() => Promise.all([sql.end(), blocker.end()]));
    await sql.query(
      "insert into task (id, milestone_id, title) select 10 + n, 1, 'Client ' || n from generate_series(0, 7) n",
    );

    const READ = '{ project(id: 1) { version budget { cents } milestones { tasks { id hours } } } }';
    const WRITE = 'mutation ($input: ProjectPatch!) { updateProject(input: $input) { version } }';
    let conflicts = 0;

    // Each update adds one to the budget, to a task that all share, and to the client's own task.
    async function client(number) {
      for (let attempt = 0; attempt < 20_000; attempt++) {
        const server = servers[number % 2].child.killed ? servers[(number + 1) % 2] : servers[number % 2];
        try {
          const { version, budget, milestones } = (await post(server.url, READ)).data.project;
          const tasks = milestones[0].tasks.filter(({ id }) => id === '1' || id === String(10 + number));
          if (tasks[1].hours === EACH) return;
          const edits = tasks.map(({ id, hours }) => ({ id, hours: hours + 1 }));
          const input = {
            id: 1,
            version,
            budget: { cents: budget.cents + 1 },
            milestones: [{ id: 1, tasks: edits }],
          };
          const { errors } = await post(server.url, WRITE, { input });
          if (!errors) server.saves++;
          else {
            expect(errors[0].extensions.issues?.[0].code).toBe('VERSION_CONFLICT');
            conflicts++;
          }
        } catch (error) {
          if (!server.child.killed) throw error;
        }
      }
      throw new Error('A client never finished.');
    }

    const totals = async () =>
      (
        await sql.query(`select version - 1 as versions, budget_cents as cents, (select hours from task where id = 1) as shared,
        (select sum(hours)::int from task where id >= 10) as own from project where id = 1`)
      ).rows[0];
    const all = (count) => ({ versions: count, cents: count, shared: count, own: count });

    // A lock on the shared task stops one save after it has written the project. That server is killed.
    async function killInMidSave() {
      while ((await totals()).versions < (CLIENTS * EACH) / 2) await setTimeout(50);
      await blocker.query('begin; select from task where id = 1 for update');
      const waiting =
        'select application_name as name from pg_stat_activity where $1 = any(pg_blocking_pids(pid))';
      const stuck = await expect
        .poll(async () => (await sql.query(waiting, [blocker.processID])).rows, { timeout: 30_000 })
        .toHaveLength(1)
        .then(() => sql.query(waiting, [blocker.processID]));
      servers[stuck.rows[0].name].child.kill('SIGKILL');
      await blocker.query('rollback');
      const now = await totals();
      expect(now).toEqual(all(now.versions));
    }

    await Promise.all([killInMidSave(), ...Array.from({ length: CLIENTS }, (_, number) => client(number))]);
    expect(await totals()).toEqual(all(CLIENTS * EACH));
    expect(servers.filter(({ child }) => child.killed)).toHaveLength(1);
    expect(Math.min(conflicts, ...servers.map(({ saves }) => saves))).toBeGreaterThan(0);
    expect(servers[0].saves + servers[1].saves).toBeLessThanOrEqual(CLIENTS * EACH);
  },
);
