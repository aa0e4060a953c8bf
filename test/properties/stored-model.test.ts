import { createPatches, PatchError } from 'graphql-patch/runtime';
import { expect, test } from 'vitest';
// Users keep such a model in their generated code. Never regenerate this file: add one for a new format.
import model from '../fixtures/model-format-1.json' with { type: 'json' };
import model2 from '../fixtures/model-format-2.json' with { type: 'json' };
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

test('a model of format 2 keeps its renamed fields, links, ADD and REMOVE, by and createMissing', () => {
  const { IssueUpdate } = createPatches(model2);
  const load = {
    User: (ids) => ids.map((id) => ({ id })),
    Tag: (names, { by }) => (names.includes('old') ? [{ id: 2, [by]: 'old' }] : []),
  };
  const issue = { id: 1, rev: 1, body: null, settings: { a: 1 }, flags: ['STALE'], assignee: null, tags: [] };
  const input = {
    description: 'b',
    options: { b: 2 },
    addFlags: ['URGENT'],
    assigneeId: '7',
    tagNames: ['old', 'new'],
  };
  IssueUpdate.apply(issue, { issueId: '1', expectedRev: 1, ...input }, { load });
  expect(issue).toEqual({
    id: 1,
    rev: 2,
    body: 'b',
    settings: { a: 1, b: 2 },
    flags: ['STALE', 'URGENT'],
    assignee: { id: '7' },
    tags: [
      { id: 2, name: 'old' },
      { name: 'new', color: null },
    ],
  });
  const tagged = { ...issue, tags: [{ id: 2 }, { id: 3 }] };
  expect(
    IssueUpdate.applyToCopy(tagged, { issueId: '1', expectedRev: 2, removedTagIds: ['2'] }).tags,
  ).toEqual([{ id: 3 }]);
  expect(issuesOf(() => IssueUpdate.apply(issue, { issueId: '2', expectedRev: 2 }))).toEqual([
    'KEY_MISMATCH issueId',
  ]);
});

test('a model of format 2 keeps its connections, positions and moves', () => {
  const card = (id, rank) => ({ id, title: `Card ${id}`, rank });
  const board = {
    id: 1,
    columns: [
      { id: 1, cards: [card(1, 0)] },
      { id: 2, cards: [card(2, 0)] },
    ],
  };
  createPatches(model2).BoardPatch.apply(board, {
    columns: [
      { id: '1', cards: [{ id: '1', _remove: true }] },
      { id: '2', cards: [{ id: '1' }] },
    ],
  });
  expect(board.columns.map(({ cards }) => cards)).toEqual([[], [card(2, 0), card(1, 1)]]);
});
