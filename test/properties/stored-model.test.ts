import { createPatches, PatchError } from 'graphql-patch/runtime';
import { expect, test } from 'vitest';
// Users keep such a model in their generated code. Never regenerate this file: add one for a new format.
import model from '../fixtures/model-format-1.json' with { type: 'json' };
import { issuesOf } from '../support/refusals.js';
import { orderInputs, orders, users } from './orders.js';
import { Refused, referenceApply } from './reference.js';
import { check } from './run.js';

const { OrderPatch, FolderPatch } = createPatches(model);

test('a model of format 1 applies as the reference does', () => {
  const load = { User: (ids) => users.filter(({ id }) => ids.includes(String(id))) };
  const result = (run) => {
    try {
      return run();
    } catch (error) {
      if (error instanceof PatchError || error instanceof Refused) return 'refused';
      throw error;
    }
  };
  check([orders, orderInputs({ wild: true })], 500, (order, input) => {
    expect(result(() => OrderPatch.applyToCopy(order, input, { load }))).toEqual(
      result(() => referenceApply(order, input)),
    );
  });
});

test('a model of format 1 keeps its properties, versions, tags, body fields and limits', () => {
  const folder = { _id: 1, rev: 1, files: [] };
  FolderPatch.apply(folder, { id: '1', rev: 1, token: 'x', files: [{ note: { text: 'a' } }] });
  expect(folder).toEqual({ _id: 1, rev: 2, files: [{ kind: 'n', text: 'a' }] });
  expect(issuesOf(() => FolderPatch.apply(folder, { rev: 1 }))).toEqual([
    'MISSING_FIELD id',
    'VERSION_CONFLICT rev',
  ]);
  expect(issuesOf(() => FolderPatch.check({ files: Array(51).fill({}) }))).toEqual(['LIMIT_EXCEEDED files']);
});
