import { NotLoadedFieldError, transform } from 'graphql-patch';
import mongoose from 'mongoose';
import { describe, expect, test } from 'vitest';
import { issuesOf } from '../support/refusals.js';

const { Schema, Types, model } = mongoose;
const teamPatch = ({ lead = '', members = '' }, options?) =>
  transform(
    `type User { id: ID!  name: String  age: Int  next: User }
     type Team { id: ID!  lead: User  members: [User!]! }
     input P @patch(of: "Team", deep: true, children: [
       { of: "User", field: "Team.lead", ${lead} }
       { of: "User", field: "Team.members", ${members} }
     ])`,
    options,
  ).patches.P;
const P = teamPatch({
  lead: 'allow: [CREATE, UPDATE, REMOVE]',
  members: 'name: "Member", allow: [CREATE, UPSERT, REMOVE]',
});
const replacing = teamPatch({ members: 'mode: REPLACE' });
const linking = teamPatch({ lead: 'mode: LINK', members: 'mode: LINK' });
const user = (id, name = 'a') => ({ id, name });
const teamOf = (shared) => ({ lead: shared, members: [shared] });

describe('an entity in two fields', () => {
  test('is edited once, where that is allowed', () => {
    const [before, after] = [teamOf(user(1)), teamOf(user(1, 'b'))];
    const guarded = teamPatch({ lead: 'allow: [CREATE]' });
    expect(P.diff(before, after)).toEqual({ lead: { name: 'b' } });
    expect(P.diff(before, JSON.parse(JSON.stringify(after)))).toEqual({ lead: { name: 'b' } });
    expect(guarded.diff(before, after)).toEqual({ members: [{ id: '1', name: 'b' }] });
  });

  test('is edited where all its changes are carried', () => {
    const narrow = teamPatch({ lead: 'name: "Lead", pick: ["name"]' });
    expect(narrow.diff(teamOf({ ...user(1), age: 1 }), teamOf({ ...user(1, 'b'), age: 2 }))).toEqual({
      members: [{ id: '1', name: 'b', age: 2 }],
    });
  });

  test.each(['a', 'c'])('cannot become two that differ (b and %s)', (name) => {
    const after = { lead: user(1, 'b'), members: [user(1, name)] };
    expect(issuesOf(() => P.diff(teamOf(user(1)), after))).toEqual(['DUPLICATE_KEY lead']);
  });
});

describe('unchanged entities count toward no limit', () => {
  test('in a list of 200,000', () => {
    const team = () => ({ members: Array.from({ length: 200_000 }, (_, id) => user(id)) });
    const after = team();
    after.members[150_000].name = 'b';
    expect(P.diff(team(), after)).toEqual({ members: [{ id: '150000', name: 'b' }] });
  });

  const chain = (length, edited) => {
    let next = null;
    for (let id = length; id > 0; id--) next = { ...user(id, id === edited ? 'b' : 'a'), next };
    return { lead: next };
  };
  test('in a chain of 20,000, though an edit may still be too deep to send', () => {
    expect(P.diff(chain(20_000), chain(20_000, 2))).toEqual({ lead: { next: { name: 'b' } } });
    expect(issuesOf(() => P.diff(chain(200), chain(200, 150)))).toEqual([
      expect.stringMatching(/^LIMIT_EXCEEDED lead.next/),
    ]);
  });

  test('among mutual friends, who are each compared once', () => {
    const { F } = transform(
      'type U { id: ID!  name: String  friends: [U!]! } input F @patch(of: "U", deep: true)',
    ).patches;
    let reads = 0;
    const circle = (last) => {
      const all = Array.from({ length: 150 }, (_, id) => ({
        id,
        get name() {
          reads++;
          return id === 149 ? last : 'a';
        },
      }));
      for (const each of all) each.friends = all.filter((other) => other !== each);
      return all[0];
    };
    expect(F.diff(circle('a'), circle('b'))).toEqual({ friends: [{ id: '149', name: 'b' }] });
    expect(reads).toBeLessThan(1000);
    expect(F.toInput(circle('a')).friends.map(({ name }) => name)).toEqual(Array(149).fill('a'));
  });

  test('but a cycle of objects that getters build anew ends at one', () => {
    const endless = () => ({
      id: 1,
      get next() {
        return endless();
      },
    });
    const limited = teamPatch({}, { limits: { maxItems: 50 } });
    expect(issuesOf(() => limited.diff({ lead: endless() }, { lead: endless() }))).toEqual([
      'LIMIT_EXCEEDED',
    ]);
  });
});

describe('a key that is stored twice', () => {
  const once = user(1);
  test.each([[[once, once]], [[user(1), user(1, 'b')]]])('is never named (%#)', (twins) => {
    const before = { members: [...twins, user(2)] };
    expect([P.toInput(before), replacing.toInput(before), linking.toInput(before)]).toEqual([
      { members: [user('2')] },
      {},
      {},
    ]);
    const edited = { members: [...structuredClone(twins), user(2, 'b')] };
    expect(P.diff(before, edited)).toEqual({ members: [user('2', 'b')] });
    expect(issuesOf(() => replacing.diff(before, edited))).toContain('DUPLICATE_KEY members');
    for (const members of [[user(2)], [twins[1], user(2)], [user(1, 'c'), twins[1], user(2)]])
      expect(issuesOf(() => P.diff(before, { members }))).toContain('DUPLICATE_KEY members');
  });
});

describe('a stand-in for an entity', () => {
  const id = new Types.ObjectId();
  test.each([[Promise.resolve(user(1))], [id], [7]])('is not loaded (%#)', (standIn) => {
    expect(P.toInput(teamOf(standIn))).toEqual({});
    expect(P.diff(teamOf(user(1)), teamOf(standIn))).toEqual({});
    expect(() => P.diff(teamOf(standIn), { lead: null })).toThrow(NotLoadedFieldError);
    expect(() => P.diff(teamOf(standIn), { members: [] })).toThrow(NotLoadedFieldError);
  });

  test('is the ID of a link, if it is a key', () => {
    expect(linking.toInput(teamOf(id))).toEqual(teamOf(id.toHexString()));
    expect(linking.toInput(teamOf(Promise.resolve(user(1))))).toEqual({});
    expect(linking.diff(teamOf(7), teamOf(user('7')))).toEqual({});
  });
});

test('diff and toInput read Mongoose documents', () => {
  const { D } = transform(`
    type Place { city: String  zip: String }
    type Line { id: ID!  n: Int }
    type Doc { id: ID!  title: String  tags: [String!]!  home: Place  work: Place  lines: [Line!]! }
    input D @patch(of: "Doc", children: [{ of: "Line", allow: [UPDATE, REMOVE] }])`).patches;
  const place = { city: String, zip: String };
  const Doc = model(
    'Doc',
    new Schema({
      title: String,
      tags: [String],
      home: place,
      work: new Schema(place, { _id: false }),
      lines: [{ n: Number }],
    }),
  );
  const [id, first, second] = ['a', 'b', 'c'].map((digit) => digit.repeat(24));
  const fields = { title: 'T', tags: ['a'], home: { city: 'H', zip: '1' }, work: { city: 'W' } };
  const load = () =>
    Doc.hydrate({
      ...structuredClone(fields),
      _id: id,
      lines: [
        { _id: first, n: 1 },
        { _id: second, n: 2 },
      ],
    });
  const [before, after] = [load(), load()];
  expect(D.toInput(before)).toStrictEqual({
    ...fields,
    id,
    lines: [
      { id: first, n: 1 },
      { id: second, n: 2 },
    ],
  });
  expect([D.plan(before, D.toInput(before)), D.diff(before, after)]).toEqual([[], {}]);
  after.title = after.home.zip = undefined;
  after.tags.push('b');
  after.work.city = 'X';
  after.lines[0].n = 5;
  after.lines.pop();
  expect(D.diff(before, after)).toStrictEqual({
    title: null,
    tags: ['a', 'b'],
    home: { zip: null },
    work: { city: 'X' },
    lines: [
      { id: first, n: 5 },
      { id: second, _remove: true },
    ],
  });
  expect(before.getChanges()).toEqual({});
});

test('diff ignores the paths that a Mongoose query did not select', () => {
  const { D } = transform(
    'scalar JSON type Doc { n: Int  m: Int  extra: JSON } input D @patch(of: "Doc", merge: ["extra"])',
  ).patches;
  const Doc = model('Selected', new Schema({ n: Number, m: Number, extra: { a: Number } }));
  expect(D.diff(Doc.hydrate({ n: 1, m: 1, extra: { a: 1 } }), Doc.hydrate({ n: 2 }, { n: 1 }))).toEqual({
    n: 2,
  });
});

test('diff leaves alone an unsaved child that refers back to what is edited', () => {
  const { D } = transform(`
    type Project { id: ID!  name: String  tasks: [Task!]! }
    type Task { id: ID!  project: Project }
    input D @patch(of: "Project", deep: true)`).patches;
  const project = (name) => {
    const root = { id: 1, name };
    return Object.assign(root, { tasks: [{ project: root }] });
  };
  expect(D.diff(project('a'), project('b'))).toEqual({ name: 'b' });
});

test('diff refuses a new entity that holds itself', () => {
  const loop = { name: 'a' };
  loop.next = loop;
  expect(issuesOf(() => P.diff({ lead: null }, { lead: loop }))).toEqual(['NOT_ALLOWED lead.next']);
});

test('merge refuses to remove what an earlier input may create', () => {
  const inputs = [{ members: [user('n')] }, { members: [{ id: 'n', _remove: true }] }];
  expect(issuesOf(() => P.merge(inputs))).toEqual(['MERGE_CONFLICT members.0']);
});

describe('a hand-written @oneOf', () => {
  const { One, Outer } = transform(`
    input Range { from: Int }
    input Filter @oneOf { word: String  range: Range }
    input Search { filter: Filter }
    input One @patch(of: "Filter")  input Outer @patch(of: "Search")`).patches;

  test('is given with exactly one field, or not at all', () => {
    expect(issuesOf(() => One.merge([{ word: 'a' }, { range: {} }]))).toEqual(['MERGE_CONFLICT']);
    expect(One.diff({ word: 'a', range: null }, { word: 'a', range: null })).toEqual({ word: 'a' });
    expect(Outer.diff({ filter: { range: {} } }, { filter: { word: 'a', range: null } })).toEqual({
      filter: { word: 'a' },
    });
    expect(Outer.toInput({ filter: { word: null } })).toEqual({});
    expect(issuesOf(() => One.toInput({}))).toEqual(['INVALID_VALUE']);
  });
});
