import { expect, test } from 'vitest';
import { CLEAN, typeCheck } from '../support/processes.js';
import { expectToPatch, recipes, UPDATE } from './recipes.js';

test.each(['yoga.ts', 'apollo.ts', 'mercurius.ts', 'pothos.ts'])(
  '%s applies a nested update, and shows the issues of a refused one',
  async (file) => {
    const { generate, serve } = await recipes();
    await generate();
    await expectToPatch(await serve(file));
  },
);

test('graphql-scalars and graphql-constraint-directive work on derived inputs', async () => {
  const { generate, serve } = await recipes();
  await generate();
  const send = await serve('scalars.ts');
  await expectToPatch(send);

  const line = { due: '2026-01-02T03:04:05.000Z', options: { gift: [true] }, label: 'Short' };
  const { data } = await send(UPDATE.replace('count', 'due options label'), {
    input: { lines: [{ id: '1', ...line }] },
  });
  expect(data.updateOrder.lines[0]).toEqual(line);
  expect(
    (await send(UPDATE, { input: { lines: [{ id: '1', label: 'Too long' }] } })).errors[0].message,
  ).toContain('no more than 5 characters');
  expect((await send(UPDATE, { input: { lines: [{ id: '1', due: 'soon' }] } })).errors[0].message).toContain(
    'DateTime cannot represent',
  );
});

test('the recipes compile', async () => {
  const { cwd, generate } = await recipes();
  await generate();
  expect(
    await typeCheck(cwd, [
      'yoga.ts',
      'apollo.ts',
      'mercurius.ts',
      'pothos.ts',
      'subgraph.ts',
      'scalars.ts',
      'form.ts',
    ]),
  ).toEqual(CLEAN);
});
