import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { post } from '../support/http.js';
import { CLEAN, root, run, start, typeCheck } from '../support/processes.js';

test('the demo prints the inputs, a nested update and a refusal, then exits', async () => {
  const { code, stdout } = await run('npm', ['run', 'demo']);
  expect(code).toBe(0);
  expect(stdout).toContain('input ProjectTaskPatch {');
  expect(stdout).toContain('set    milestones.0.tasks.0.subtasks.0.status: "OPEN" -> "DONE"');
  expect(stdout).toContain('remove milestones.0.tasks.1: Task');
  expect(stdout).toContain('"code": "NOT_FOUND"');
  expect(stdout).toContain('{"projects":[{"name":"Website"}]}');
});

test('the server offers a GraphiQL that loads nothing from elsewhere, with a mutation that works', async () => {
  const server = start(process.execPath, ['--import', 'tsx', 'examples/tracker/start.ts'], {
    env: { PORT: '0' },
  });
  const [url] = await server.until(/http:\S+graphql/);
  const page = await (await fetch(url, { headers: { accept: 'text/html' } })).text();
  expect(page).toContain('mutation UpdateProject');
  expect(page.match(/<(script|link)[^>]*(src|href)="http[^"]*/g)).toBeNull();

  const { data } = await post(url, readFileSync(`${root}/examples/tracker/update.graphql`, 'utf8'));
  expect(data.updateProject.budget).toEqual({ cents: 750000, currency: 'EUR' });
  const created = await post(
    url,
    'mutation { createProject(input: { name: "App" }) { id budget { cents } milestones { id } } }',
  );
  expect(created).toEqual({ data: { createProject: { id: 'p102', budget: null, milestones: [] } } });
});

test('the example compiles against its generated types', async () => {
  expect(await typeCheck(root, ['examples/tracker/demo.ts', 'examples/tracker/start.ts'])).toEqual(CLEAN);
});
