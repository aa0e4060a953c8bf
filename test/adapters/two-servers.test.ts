import { EventEmitter, once } from 'node:events';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { connect, hasPostgres, scratchDatabase } from '../support/postgres.js';
import { start } from '../support/processes.js';
import { postgresStores } from './postgres-stores.js';
import { trackerSql } from './tracker.js';

const [CLIENTS, UPDATES, TAGS] = [8, 1000, 3000];

// `history` has every state that was committed. Whoever holds advisory lock 1 stops a save after its second write.
const SETUP = `
  delete from "_BoardToTag";
  insert into tag select n, 'Tag ' || n from generate_series(1000, ${1000 + TAGS}) n;
  create table history (name text, low integer, high integer);
  create function note() returns trigger language plpgsql as $$ begin
    if tg_table_name = 'board' then insert into history values (new.name, new.low, new.high); end if;
    if current_setting('test.has_written', true) = 'yes' then perform pg_advisory_xact_lock_shared(1); end if;
    perform set_config('test.has_written', 'yes', true);
    return null;
  end $$;
  create trigger note after update on board for each row execute function note();
  create trigger note after insert on "_BoardToTag" for each row execute function note();
`;

test.runIf(hasPostgres).each(Object.keys(postgresStores))(
  'on %s, two servers keep a rule and every ADD of 1,000 unversioned updates, and a killed one leaves no half',
  { timeout: 600_000 },
  async (orm) => {
    const database = await scratchDatabase();
    onTestFinished(database.drop);
    const sql = await connect(database.url);
    onTestFinished(() => sql.end());
    await sql.query([...trackerSql('postgres').statements, SETUP].join(';'));
    const column = async (text) => (await sql.query({ text, rowMode: 'array' })).rows.flat();
    const servers = await Promise.all(
      ['0', '1'].map(async (PGAPPNAME) => {
        const args = ['--import', 'tsx', 'test/adapters/board-server.ts', orm];
        const { child, until } = start(process.execPath, args, {
          env: { DATABASE_URL: database.url, PGAPPNAME },
        });
        return { child, url: (await until(/http:\S+\d\//))[0], saves: 0 };
      }),
    );

    // The ranges overlap, so that two updates which each keep the rule could break it together.
    const values = fc.sample(fc.noBias(fc.nat(9)), { numRuns: TAGS, seed: 1 });
    const [saved, refused] = [[], []];
    let sent = 0;
    const progress = new EventEmitter();

    /** Each update names the board after the tag that it adds, so either half shows if the other is missing. */
    async function client(number) {
      for (let saves = 0; saves < UPDATES / CLIENTS; ) {
        const server = servers[(number + Number(servers[number % 2].child.killed)) % 2];
        const [tag, value] = [1000 + sent, values[sent++]];
        const input = {
          title: String(tag),
          addTagIds: [String(tag)],
          ...(tag % 2 ? { low: value } : { high: value + 5 }),
        };
        const outcome = await fetch(server.url, { method: 'POST', body: JSON.stringify({ id: '1', input }) })
          .then((response) => response.text())
          .catch((error) => (server.child.killed ? 'lost' : Promise.reject(error)));
        expect(outcome).toBeOneOf(['saved', 'INVALID_VALUE', 'lost']);
        if (outcome === 'INVALID_VALUE') refused.push(tag);
        if (outcome !== 'saved') continue;
        saves++;
        server.saves++;
        if (saved.push(tag) === UPDATES / 2) progress.emit('halfway');
      }
    }

    async function killInMidSave() {
      await once(progress, 'halfway');
      await sql.query('select pg_advisory_lock(1)');
      const stopped = () =>
        column(
          'select application_name from pg_stat_activity where pg_backend_pid() = any(pg_blocking_pids(pid))',
        );
      await expect.poll(stopped, { timeout: 30_000 }).toHaveLength(1);
      servers[await stopped()].child.kill('SIGKILL');
      await sql.query('select pg_advisory_unlock(1)');
    }

    await Promise.all([killInMidSave(), ...Array.from({ length: CLIENTS }, (_, number) => client(number))]);
    const linked = await column('select "B" from "_BoardToTag" order by 1');
    expect(saved).toHaveLength(UPDATES);
    expect([
      saved.filter((tag) => !linked.includes(tag)),
      refused.filter((tag) => linked.includes(tag)),
    ]).toEqual([[], []]);
    expect(await column('select name::integer from history order by 1')).toEqual(linked);
    expect(await column('select name from history where low > high')).toEqual([]);
    expect(servers.filter(({ child }) => child.killed)).toHaveLength(1);
    expect(Math.min(refused.length, ...servers.map(({ saves }) => saves))).toBeGreaterThan(0);
  },
);
