import { NotLoadedFieldError, transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { deepFreeze, issuesOf } from '../support/refusals.js';

const patches = transform(`
  type Issue {
    id: ID!  body: String @property(name: "text")  assignee: User  flags: [String!]!  words: [String!]
    tags: [Tag!]!  labels(first: Int): LabelConnection!  comments(first: Int): CommentConnection!
  }
  type User { id: ID!  login: String! }
  type Tag { id: ID!  name: String! }
  type Label { id: ID! }
  type Comment { id: ID!  text: String! }
  type PageInfo { hasNextPage: Boolean!  hasPreviousPage: Boolean! }
  type LabelConnection { pageInfo: PageInfo!  totalCount: Int!  nodes: [Label] }
  type CommentConnection { pageInfo: PageInfo!  edges: [CommentEdge] }
  type CommentEdge { node: Comment }

  input Full @patch(of: "Issue", children: [{ of: "Comment", field: "Issue.comments", allow: [UPDATE, REMOVE] }]) {
    issueId: ID! @writes(field: "id")
    description: String @writes(field: "body")
    details: String @writes(field: "body")
    assigneeId: ID @writes(field: "assignee")
    assigneeLogin: String @writes(field: "assignee", by: "login")
    setFlags: [String!] @writes(field: "flags")
    addFlags: [String!] @writes(field: "flags", op: ADD)
    removeFlags: [String!] @writes(field: "flags", op: REMOVE)
    addWords: [String!] @writes(field: "words", op: ADD)
    removeWords: [String!] @writes(field: "words", op: REMOVE)
    addTagIds: [ID!] @writes(field: "tags", op: ADD)
    addTagNames: [String!] @writes(field: "tags", op: ADD, by: "name", createMissing: true)
    removeTagIds: [ID!] @writes(field: "tags", op: REMOVE)
    labelIds: [ID!] @writes(field: "labels")
    addLabelIds: [ID!] @writes(field: "labels", op: ADD)
    removeLabelIds: [ID!] @writes(field: "labels", op: REMOVE)
  }
  input Narrow @patch(of: "Issue", pick: ["id", "comments"], children: [{ of: "Comment", field: "Issue.comments", mode: REPLACE }]) {
    tagNames: [String!] @writes(field: "tags", by: "name")
    addFlags: [String!]! @writes(field: "flags", op: ADD)
  }
`).patches;
const { Full: full, Narrow: narrow } = patches;

const diff = (before, after, patch = full) => {
  const { issueId: _, ...input } = patch.diff(deepFreeze({ id: 1, ...before }), deepFreeze(after));
  return input;
};
const merge = (inputs, options?) => full.merge(deepFreeze(inputs), options);
const ids = (...all) => all.map((id) => ({ id }));

describe('toInput', () => {
  test('reads an entity or a query result, and uses the first SET field of each source', () => {
    const shared = { id: 1, assignee: { id: 2, login: 'ann' }, flags: ['a'], words: ['b'], tags: ids(3) };
    const input = { issueId: '1', description: 'x', assigneeId: '2', setFlags: ['a'] };
    expect(full.toInput({ ...shared, text: 'x' })).toEqual(input);
    expect(full.toInput({ ...shared, body: 'x' })).toEqual(input);
  });

  test('names links by their by field, unencoded, and sends a required ADD empty', () => {
    const encodeKey = (key) => `key:${key}`;
    const input = narrow.toInput({ id: 1, tags: [{ id: 3, name: 'bug' }] }, { encodeKey });
    expect(input).toEqual({ id: 'key:1', tagNames: ['bug'], addFlags: [] });
    expect(narrow.toInput({ tags: [3] })).toEqual({ addFlags: [] });
  });

  test.each([
    [{ pageInfo: { hasNextPage: false } }, ['1']],
    [{ totalCount: 1 }, ['1']],
    [{ pageInfo: { hasNextPage: true } }, undefined],
    [{ pageInfo: { hasNextPage: false, hasPreviousPage: true } }, undefined],
    [{ totalCount: 2 }, undefined],
    [{}, undefined],
  ])('sends a connection with %j only if it is known to be whole', (rest, labelIds) => {
    expect(full.toInput({ labels: { nodes: ids(1), ...rest } }).labelIds).toEqual(labelIds);
  });

  test('sends a page of children under MERGE, but not under REPLACE', () => {
    const issue = { comments: { edges: [{ node: { id: 1, text: 'a' } }], pageInfo: { hasNextPage: true } } };
    expect(full.toInput(issue)).toEqual({ comments: [{ id: '1', text: 'a' }] });
    expect(narrow.toInput(issue)).toEqual({ addFlags: [] });
  });
});

describe('diff', () => {
  test('sends renamed fields and keys under their new names', () => {
    expect(full.diff({ id: 1, text: 'a' }, { body: 'b' })).toEqual({ issueId: '1', description: 'b' });
  });

  test('prefers ADD and REMOVE, and sets what they cannot say', () => {
    const before = { flags: ['a', 'b'] };
    expect(diff(before, { flags: ['b', 'c'] })).toEqual({ addFlags: ['c'], removeFlags: ['a'] });
    expect(diff(before, { flags: ['b', 'a'] })).toEqual({ setFlags: ['b', 'a'] });
    expect(diff(before, { flags: ['a', 'b', 'b'] })).toEqual({ setFlags: ['a', 'b', 'b'] });
    expect(diff({}, { flags: ['a'] })).toEqual({ setFlags: ['a'] });
    expect(diff({ words: null }, { words: ['a'] })).toEqual({ addWords: ['a'] });
  });

  test('refuses what no field can say', () => {
    for (const words of [['b', 'a'], ['a', 'b', 'a'], null])
      expect(issuesOf(() => diff({ words: ['a', 'b'] }, { words }))).toEqual(['NOT_ALLOWED addWords']);
    expect(issuesOf(() => diff({ flags: ['a'] }, { flags: [] }, narrow))).toEqual(['NOT_ALLOWED addFlags']);
    expect(issuesOf(() => diff({ tags: ids(1) }, { tags: ids(2) }, narrow))).toEqual([
      'NOT_ALLOWED tagNames',
    ]);
    expect(() => diff({}, { words: ['a'] })).toThrow(NotLoadedFieldError);
  });

  test('names each link by what is known of it', () => {
    const tags = [
      { id: 1, name: 'a' },
      { id: 2, name: 'b' },
    ];
    expect(diff({ tags }, { tags: [{ name: 'a' }, { id: 3 }, { name: 'new' }] })).toEqual({
      addTagIds: ['3'],
      addTagNames: ['new'],
      removeTagIds: ['2'],
    });
    expect(diff({ assignee: { id: 1 } }, { assignee: { login: 'bo' } })).toEqual({ assigneeLogin: 'bo' });
    expect(diff({ assignee: { id: 1, login: 'bo' } }, { assignee: { login: 'bo' } })).toEqual({});
  });

  test('adds to a page and removes from it, but never sends it as the whole list', () => {
    const page = (nodes, hasNextPage = true) => ({ labels: { nodes, pageInfo: { hasNextPage } } });
    expect(diff(page(ids(1, 2)), page(ids(2, 3)))).toEqual({ addLabelIds: ['3'], removeLabelIds: ['1'] });
    expect(diff(page(ids(1, 2), false), { labels: ids(2, 1) })).toEqual({ labelIds: ['2', '1'] });
    expect(issuesOf(() => diff(page(ids(1, 2)), { labels: ids(2, 1) }))).toEqual(['NOT_ALLOWED labelIds']);
    expect(issuesOf(() => diff({ labels: ids(1, 2) }, page(ids(1))))).toEqual(['NOT_ALLOWED labelIds']);

    const comments = (text) => ({ comments: { edges: [{ node: { id: 1, text } }] } });
    expect(diff(comments('a'), comments('b'))).toEqual({ comments: [{ id: '1', text: 'b' }] });
    expect(issuesOf(() => diff(comments('a'), comments('b'), narrow))).toEqual(['NOT_ALLOWED comments']);
  });
});

describe('merge', () => {
  test('lets the later of two names for one field win', () => {
    expect(
      merge([
        { description: 'a', assigneeId: '1' },
        { details: 'b', assigneeLogin: 'bo' },
      ]),
    ).toEqual({
      details: 'b',
      assigneeLogin: 'bo',
    });
  });

  test('joins SET, ADD and REMOVE in their order', () => {
    expect(merge([{ addFlags: ['a', 'b'] }, { removeFlags: ['a'] }])).toEqual({
      addFlags: ['b'],
      removeFlags: ['a'],
    });
    expect(merge([{ addFlags: ['a'] }, { setFlags: ['b'] }])).toEqual({ setFlags: ['b'] });
    expect(merge([{ setFlags: ['a', 'b'] }, { removeFlags: ['a'] }, { addFlags: ['a'] }])).toEqual({
      setFlags: ['b', 'a'],
    });
    expect(merge([{ addTagIds: ['1'] }, { removeTagIds: ['1'] }])).toEqual({ removeTagIds: ['1'] });
    expect(merge([{ addFlags: ['a'] }, { addFlags: null }])).toEqual({ addFlags: ['a'] });
  });

  test.each([
    [{ removeFlags: ['a'] }, { addFlags: ['a'] }, 'addFlags'],
    [{ addTagNames: ['a'] }, { removeTagIds: ['1'] }, 'removeTagIds'],
    [{ removeTagIds: ['1'] }, { addTagNames: ['a'] }, 'addTagNames'],
    [{ addTagNames: ['a'] }, { addTagIds: ['1'] }, 'addTagIds'],
    [{ addWords: ['a'] }, { removeWords: ['a'] }, 'addWords'],
  ])('refuses %j and then %j, which one input cannot say', (a, b, path) => {
    expect(issuesOf(() => merge([a, b]))).toEqual([`MERGE_CONFLICT ${path}`]);
  });

  test('with overwrite: false, refuses only an input that undoes an earlier one', () => {
    const strictly = (...inputs) => merge(inputs, { overwrite: false });
    expect(strictly({ setFlags: ['a'] }, { addFlags: ['b'] })).toEqual({ setFlags: ['a', 'b'] });
    expect(strictly({ description: 'a' }, { details: 'a' })).toEqual({ details: 'a' });
    for (const [a, b] of [
      [{ description: 'a' }, { details: 'b' }],
      [{ addFlags: ['a'] }, { removeFlags: ['a'] }],
      [{ addFlags: ['a'] }, { setFlags: ['b'] }],
    ])
      expect(issuesOf(() => strictly(a, b))).toEqual([`MERGE_CONFLICT ${Object.keys(b)}`]);
  });

  test('with lists, joins a SET to what the earlier inputs leave', () => {
    const inputs = [
      { setFlags: ['a', 'b'] },
      { removeFlags: ['a'], addFlags: ['c'] },
      { setFlags: ['b', 'd'] },
    ];
    expect(merge(inputs, { lists: 'union' })).toEqual({ setFlags: ['b', 'c', 'd'] });
    expect(merge(inputs, { lists: 'concat' })).toEqual({ setFlags: ['b', 'c', 'b', 'd'] });
  });

  test('with ignoreInvalid, drops all the fields of a source or none', () => {
    const inputs = [
      { addFlags: ['a'], removeFlags: ['a'], details: 'x' },
      { setFlags: [1], addFlags: ['b'] },
      { description: 'y', details: 'z' },
    ];
    expect(merge(inputs, { ignoreInvalid: true })).toEqual({ details: 'x' });
  });
});

test('a key or version that has two names is given under one', () => {
  const { NotePatch: patch } = transform(`
    type Note { id: ID!  rev: Int!  text: String }
    input NotePatch @patch(of: "Note", version: "rev", pick: ["id", "rev", "text"]) {
      noteId: ID @writes(field: "id")
      expectedRev: Int @writes(field: "rev")
    }
  `).patches;
  const note = { id: 1, rev: 4, text: 'a' };
  expect(patch.toInput(note)).toEqual({ id: '1', rev: 4, text: 'a' });
  expect(patch.diff(note, { text: 'b' })).toEqual({ rev: 4, text: 'b' });
  expect(
    patch.merge([
      { noteId: '1', expectedRev: 4 },
      { id: '1', rev: 5 },
    ]),
  ).toEqual({ id: '1', rev: 4 });
  expect(issuesOf(() => patch.merge([{ id: '1' }, { noteId: '2' }]))).toEqual(['MERGE_CONFLICT id']);
});
