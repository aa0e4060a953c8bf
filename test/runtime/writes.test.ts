import { NotLoadedFieldError, transform } from 'graphql-patch';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { deepFreeze, issuesOf, issuesOfAsync } from '../support/refusals.js';
import { summary } from './household.js';

const { P, Both } = transform(`
  scalar Date
  type Issue { id: ID!  rev: Int!  title: String!  body: String  assignee: User  labels: [Label!]!  topic: Label  words: [String!]  days: [Date!]! }
  type User { id: ID!  login: String! }
  type Label { id: ID!  name: String!  colour: String }
  input P @patch(of: "Issue", pick: ["title"]) {
    issueId: ID @writes(field: "id")
    description: String @writes(field: "body")
    text: String @writes(field: "body")
    assigneeId: String @writes(field: "assignee")
    assigneeLogin: String @writes(field: "assignee", by: "login")
    labelIds: [ID!] @writes(field: "labels")
    addedLabelIds: [ID!] @writes(field: "labels", op: ADD)
    removedLabelIds: [ID!] @writes(field: "labels", op: REMOVE)
    addedNames: [String!] @writes(field: "labels", op: ADD, by: "name", createMissing: true)
    removedNames: [String!] @writes(field: "labels", op: REMOVE, by: "name")
    topicName: String @writes(field: "topic", by: "name", createMissing: true)
    allWords: [String!] @writes(field: "words")
    addWords: [String!] @writes(field: "words", op: ADD)
    removeWords: [String!] @writes(field: "words", op: REMOVE)
    addDays: [Date!] @writes(field: "days", op: ADD)
    removeDays: [Date!] @writes(field: "days", op: REMOVE)
  }
  input Both @patch(of: "Issue", pick: ["id", "rev", "title"], version: "rev") {
    issueId: ID @writes(field: "id")
    seen: Int @writes(field: "rev")
  }`).patches;

const [bug, docs, help] = deepFreeze(['bug', 'docs', 'help'].map((name, at) => ({ id: at + 1, name })));
const ann = Object.freeze({ id: 7, login: 'ann' });
const finder =
  (all) =>
  (ids, { by = 'id' } = {}) =>
    all.filter((each) => ids.includes(String(each[by])));
const patch = P.with({ load: { Label: finder([bug, docs, help]), User: finder([ann]) } });
const issue = () => ({
  id: 1,
  rev: 1,
  title: 'Old',
  body: null,
  assignee: null,
  topic: null,
  labels: [bug, docs],
  words: ['a', 'b', 'a'],
  days: [new Date(0)],
});

describe('a renamed field', () => {
  test('writes its source, and is reported by the name that the client sent', () => {
    const entity = issue();
    expect(summary(patch.apply(entity, { issueId: '1', text: 'New', assigneeId: '7' }))).toEqual([
      'set Issue text',
      'link User assigneeId',
    ]);
    expect(entity).toEqual({ ...issue(), body: 'New', assignee: ann });
    expect(issuesOf(() => patch.apply(entity, { issueId: '2' }))).toEqual(['KEY_MISMATCH issueId']);
    const validate = { Issue: z.object({ body: z.literal('New') }) };
    expect(issuesOf(() => patch.apply(entity, { text: 'x' }, { validate }))).toEqual(['INVALID_VALUE text']);
  });

  test('cannot be set under two names at once', () => {
    const input = { description: 'a', text: 'b', assigneeId: '7', assigneeLogin: null };
    for (const run of [() => patch.check(input), () => patch.apply(issue(), input)])
      expect(issuesOf(run)).toEqual(['INVALID_VALUE text', 'INVALID_VALUE assigneeLogin']);
  });

  test('stays a key or version under each of its names', () => {
    for (const [id, rev] of [
      ['id', 'seen'],
      ['issueId', 'rev'],
    ]) {
      expect(Both.applyToCopy(issue(), { [id]: '1', [rev]: 1, title: 'New' })).toMatchObject({
        id: 1,
        rev: 2,
      });
      expect(issuesOf(() => Both.apply(issue(), { [id]: '2' }))).toEqual([`KEY_MISMATCH ${id}`]);
      expect(issuesOf(() => Both.apply(issue(), { [rev]: 9 }))).toEqual([`VERSION_CONFLICT ${rev}`]);
    }
  });

  test('counts toward a complete entity', () => {
    expect(patch.create({ title: 'New', text: 'Hi', addedLabelIds: ['1'], addWords: ['a'] })).toEqual({
      title: 'New',
      body: 'Hi',
      assignee: null,
      topic: null,
      labels: [bug],
      words: ['a'],
      days: [],
    });
  });
});

describe('ADD and REMOVE', () => {
  test('leave the other links alone, and what is so already is no change', () => {
    const entity = issue();
    const Label = vi.fn(finder([help]));
    const changes = P.apply(
      entity,
      { addedLabelIds: ['2', '3'], removedLabelIds: ['9', '1'] },
      { load: { Label } },
    );
    expect([entity.labels, Label.mock.calls]).toEqual([[docs, help], [[['2', '3']]]]);
    expect(summary(changes)).toEqual(['unlink Label removedLabelIds.1', 'link Label addedLabelIds.1']);
    expect(
      P.apply(entity, { removedLabelIds: ['1'], addedLabelIds: null, addWords: ['a'], removeWords: ['z'] }),
    ).toEqual([]);
    expect(P.relations({ addedLabelIds: null })).toEqual([]);
  });

  test('apply after a SET', () => {
    const input = {
      addedLabelIds: ['1'],
      labelIds: ['3', '2'],
      removedLabelIds: ['2'],
      addWords: ['z'],
      allWords: ['x', 'y'],
      removeWords: ['x'],
    };
    expect(patch.applyToCopy(issue(), input)).toMatchObject({ labels: [help, bug], words: ['y', 'z'] });
  });

  test('match scalars by value, and start a list that is null', () => {
    const input = { removeWords: ['a'], addWords: ['c', 'c'], addDays: [new Date(0), new Date(1)] };
    expect(patch.applyToCopy(issue(), input)).toMatchObject({
      words: ['b', 'c'],
      days: [new Date(0), new Date(1)],
    });
    expect(patch.applyToCopy(issue(), { removeDays: ['1970-01-01T00:00:00.000Z'] }).days).toEqual([]);
    expect(patch.applyToCopy({ words: null }, { addWords: ['a'] })).toEqual({ words: ['a'] });
    expect(patch.apply({ words: null }, { removeWords: ['a'] })).toEqual([]);
  });

  test('refuse one item in both, however it is named', () => {
    const input = { addedLabelIds: ['3'], removedLabelIds: [3], addWords: ['a'], removeWords: ['b', 'a'] };
    expect(issuesOf(() => patch.check(input))).toEqual([
      'DUPLICATE_KEY removedLabelIds.0',
      'DUPLICATE_KEY removeWords.1',
    ]);
    expect(issuesOf(() => patch.apply(issue(), { addedLabelIds: ['3'], removedNames: ['help'] }))).toEqual([
      'DUPLICATE_KEY removedNames.0',
    ]);
  });

  test('need the list loaded', () => {
    for (const input of [{ addWords: ['a'] }, { removedLabelIds: ['1'] }])
      expect(() => patch.apply({}, input)).toThrow(NotLoadedFieldError);
    expect(() => patch.apply({ labels: [{ id: 1 }] }, { removedNames: ['bug'] })).toThrow(
      'Load each Label with its "name".',
    );
  });
});

describe('by', () => {
  test('tells load the property, and is left alone by encodeKey', () => {
    const User = vi.fn(finder([ann]));
    const options = { load: { User }, encodeKey: (key) => `#${key}` };
    expect(P.applyToCopy(issue(), { assigneeLogin: 'ann' }, options).assignee).toBe(ann);
    expect(P.apply({ assignee: { ...ann } }, { assigneeLogin: 'ann' }, options)).toEqual([]);
    expect(User.mock.calls[0]).toEqual([['ann'], { by: 'login' }]);
    expect(() => patch.apply(issue(), { assigneeLogin: 'bo' })).toThrow(
      'assigneeLogin: No User with this login was found.',
    );
  });

  test('with createMissing makes each missing entity once, by its factory', () => {
    const entity = issue();
    const create = { Label: () => ({ colour: 'grey' }) };
    const changes = patch.apply(entity, { addedNames: ['bug', 'new', 'help'], topicName: 'new' }, { create });
    expect(entity.labels).toEqual([bug, docs, { name: 'new', colour: 'grey' }, help]);
    expect(entity.topic).toBe(entity.labels[2]);
    expect(summary(changes)).toEqual([
      'create Label addedNames.1',
      'link Label addedNames.2',
      'link Label topicName',
    ]);
    const validate = { Label: z.object({ name: z.string().max(2) }) };
    expect(issuesOf(() => patch.apply(issue(), { addedNames: ['long'] }, { validate }))).toEqual([
      'INVALID_VALUE addedNames.0',
    ]);
  });

  test('asks load again when a save finds that another request made one first', async () => {
    const labels = [];
    const rival = { id: 9, name: 'new' };
    const save = vi.fn(async ({ relations: [{ rows }] }) => {
      if (rows.length === 0) return;
      labels.push(rival);
      throw new Error('Taken.');
    });
    const adapter = { describe: (_, property) => (property === 'labels' ? 'relation' : 'column'), save };
    const entity = issue();
    await P.save(entity, { addedNames: ['new'] }, { adapter, load: { Label: finder(labels) } });
    expect([entity.labels, save.mock.calls.length]).toEqual([[bug, docs, rival], 2]);
    await expect(
      P.save(issue(), { addedNames: ['other'] }, { adapter, load: { Label: finder(labels) } }),
    ).rejects.toThrow('Taken.');
    expect(await issuesOfAsync(patch.applyAsync(issue(), { addedLabelIds: ['9'] }))).toEqual([
      'NOT_FOUND addedLabelIds.0',
    ]);
  });
});

test('what createMissing makes is a create, also if an unchanged value names it first', () => {
  const { Doc } = transform(`
    type Page { id: ID!  notes: [Note!]!  tags: [Tag!]! }
    type Note { tag: Tag }
    type Tag { id: ID!  name: String! }
    input NoteIn @patch(of: "Note") { tag: String @writes(field: "tag", by: "name", createMissing: true) }
    input Doc @patch(of: "Page", children: [{ of: "Note", use: "NoteIn", mode: REPLACE }]) {
      addTags: [String!] @writes(field: "tags", op: ADD, by: "name", createMissing: true)
    }
  `).patches;
  const page = { notes: [{ tag: { name: 'x' } }], tags: [] };
  const changes = Doc.plan(page, { notes: [{ tag: 'x' }], addTags: ['x'] }, { load: { Tag: () => [] } });
  expect(changes.map(({ op }) => op)).toEqual(['create']);
});
