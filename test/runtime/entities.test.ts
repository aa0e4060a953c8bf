import { NotLoadedFieldError, transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { deepFreeze, issuesOf, thrownBy } from '../support/refusals.js';
import { ALL, household, householdPatch, summary } from './household.js';

const pets = (config = {}, ...others) => householdPatch([{ of: 'Pet', ...config }, ...others]);
const car = (config = {}) => householdPatch([{ of: 'Car', ...config }]);
const [rex, tom] = household().pets;

describe('a to-one entity', () => {
  test('is patched in place, with or without its key', () => {
    const entity = household();
    const before = entity.car;
    car().apply(entity, { car: { id: '7', plate: 'Y' } });
    car().apply(entity, { car: { colour: 'red' } });
    expect(entity.car).toBe(before);
    expect(before).toEqual({ id: 7, plate: 'Y', colour: 'red' });
  });

  test('refuses another key, even with UPSERT', () => {
    expect(issuesOf(() => car({ allow: ['UPSERT'] }).apply(household(), { car: { id: '8' } }))).toEqual([
      'KEY_MISMATCH car.id',
    ]);
  });

  test('is created where there is none, and with a key only by UPSERT', () => {
    const entity = { car: null };
    expect(issuesOf(() => car().apply(entity, { car: { id: '8', plate: 'Y' } }))).toEqual([
      'NOT_FOUND car.id',
    ]);
    expect(issuesOf(() => car({ allow: ['UPDATE'] }).apply(entity, { car: { plate: 'Y' } }))).toEqual([
      'NOT_ALLOWED car',
    ]);
    expect(car({ allow: ['UPSERT'] }).applyToCopy(entity, { car: { id: '8', plate: 'Y' } }).car).toEqual({
      id: '8',
      plate: 'Y',
      colour: null,
    });
    expect(car().apply(entity, { car: { plate: 'Y' } })).toStrictEqual([
      {
        op: 'create',
        path: ['car'],
        type: 'Car',
        target: entity,
        before: undefined,
        after: { plate: 'Y', colour: null },
      },
    ]);
  });

  test('is removed by null, which needs REMOVE', () => {
    const entity = household();
    expect(issuesOf(() => car().apply(entity, { car: null }))).toEqual(['NOT_ALLOWED car']);
    expect(car({ allow: ALL }).apply(entity, { car: null })).toStrictEqual([
      { op: 'remove', path: ['car'], type: 'Car', target: entity, before: household().car, after: undefined },
    ]);
    expect(entity.car).toBeNull();
    expect(car().apply(entity, { car: null })).toEqual([]);
  });

  test('must be loaded', () => {
    expect(() => car().apply({}, { car: { plate: 'Y' } })).toThrow(NotLoadedFieldError);
    expect(() => car({ allow: ALL }).apply({}, { car: null })).toThrow(NotLoadedFieldError);
    expect(() => car().apply({ car: 7 }, { car: { plate: 'Y' } })).toThrow('Load the object, not its key.');
  });
});

describe('an entity list', () => {
  test('keeps children that the patch does not mention', () => {
    const entity = household();
    const list = entity.pets;
    pets().apply(entity, { pets: [{ id: '2', name: 'Tim' }] });
    expect(entity.pets).toBe(list);
    expect(list).toEqual([rex, { ...tom, name: 'Tim' }]);
    expect(pets().apply(entity, { pets: [] })).toEqual([]);
  });

  test('creates, updates and removes at several levels in one patch', () => {
    const entity = household();
    const changes = pets({ allow: ALL }, { of: 'Toy', allow: ALL }).apply(entity, {
      pets: [
        { name: 'New', toys: [{ name: 'Rope' }] },
        { id: '2', _remove: true },
        {
          id: '1',
          _remove: false,
          toys: [
            { id: '5', _remove: true },
            { id: null, name: 'Bone' },
          ],
        },
      ],
    });
    expect(entity.pets).toEqual([
      { ...rex, toys: [{ name: 'Bone' }] },
      { name: 'New', chip: null, toys: [{ name: 'Rope' }] },
    ]);
    expect(summary(changes)).toEqual([
      'create Pet pets.0',
      'create Toy pets.0.toys.0',
      'remove Pet pets.1',
      'remove Toy pets.2.toys.0',
      'create Toy pets.2.toys.1',
    ]);
  });

  test("says the same of another parent's child as of one that does not exist", () => {
    const refusal = (id) =>
      thrownBy(() => pets({}, { of: 'Toy' }).apply(household(), { pets: [{ id: '2', toys: [{ id }] }] }))
        .issues;
    expect(refusal('5')).toEqual([
      {
        code: 'NOT_FOUND',
        path: ['pets', 0, 'toys', 0, 'id'],
        message: 'No Toy with this key was found here.',
      },
    ]);
    expect(refusal('99')).toEqual(refusal('5'));
  });

  test('creates with the given key under UPSERT, and updates too', () => {
    const input = {
      pets: [
        { id: '9', name: 'New' },
        { id: '2', name: 'Tim' },
      ],
    };
    expect(pets({ allow: ['UPSERT'] }).applyToCopy(household(), input).pets).toEqual([
      rex,
      { ...tom, name: 'Tim' },
      { id: '9', name: 'New', chip: null, toys: [] },
    ]);
  });

  test('refuses a key given twice, and a removal without a key or of a stranger', () => {
    const input = { pets: [{ id: '1' }, { id: 1 }, { _remove: true }, { id: '9', _remove: true }] };
    expect(issuesOf(() => pets({ allow: ALL }).apply(household(), input))).toEqual([
      'DUPLICATE_KEY pets.1.id',
      'MISSING_FIELD pets.2.id',
      'NOT_FOUND pets.3.id',
    ]);
  });

  test('refuses what allow does not list, also further down', () => {
    expect(issuesOf(() => pets({ allow: ['UPDATE'] }).check({ pets: [{ name: 'New' }] }))).toEqual([
      'NOT_ALLOWED pets.0',
    ]);
    const createOnly = pets({ allow: ['CREATE'] }, { of: 'Toy' });
    const input = {
      pets: [
        { id: '1', toys: [{ id: '5', name: 'Bat' }] },
        { id: '2', name: 'Tim' },
      ],
    };
    expect(issuesOf(() => createOnly.apply(household(), input))).toEqual([
      'NOT_ALLOWED pets.0',
      'NOT_ALLOWED pets.1',
    ]);
    expect(issuesOf(() => pets().check({ pets: [{ id: '1', _remove: true }] }))).toEqual([
      'UNKNOWN_FIELD pets.0._remove',
    ]);
  });

  test('enforces the required fields of an item unless it is removed', () => {
    const strict = pets({ allow: ALL, required: ['name'] });
    expect(issuesOf(() => strict.check({ pets: [{ id: '1' }, { id: '2', _remove: true }] }))).toEqual([
      'MISSING_FIELD pets.0.name',
    ]);
  });

  test('under REPLACE removes what is not mentioned and keeps the order given', () => {
    const entity = household();
    const replacing = pets({ mode: 'REPLACE' });
    expect(replacing.apply(entity, { pets: [{ id: '1' }, { id: '2' }] })).toEqual([]);
    expect(summary(replacing.apply(entity, { pets: [{ id: '2' }, { id: '1' }] }))).toEqual([
      'reorder Household pets',
    ]);
    expect(summary(replacing.apply(entity, { pets: [{ id: '1' }, { name: 'New' }] }))).toEqual([
      'create Pet pets.1',
      'remove Pet pets',
    ]);
    expect(entity.pets).toEqual([rex, { name: 'New', chip: null, toys: [] }]);
    expect(
      issuesOf(() => pets({ mode: 'REPLACE', allow: ['UPDATE'] }).apply(household(), { pets: [] })),
    ).toEqual(['NOT_ALLOWED pets']);
  });

  test('must be loaded', () => {
    expect(
      thrownBy(() => pets({}, { of: 'Toy' }).apply({ pets: [{ id: 1 }] }, { pets: [{ id: '1', toys: [] }] }))
        .path,
    ).toBe('pets[0].toys');
  });

  test('is cleared by null only with REMOVE', () => {
    const sdl = (allow) =>
      `type A { items: [B] } type B { id: ID! } input P @patch(of: "A", children: [{ of: "B", allow: ${allow} }])`;
    const entity = { items: [{ id: 1 }, null] };
    expect(issuesOf(() => transform(sdl('CREATE')).patches.P.apply(entity, { items: null }))).toEqual([
      'NOT_ALLOWED items',
    ]);
    expect(summary(transform(sdl('REMOVE')).patches.P.apply(entity, { items: null }))).toEqual([
      'remove B items',
    ]);
    expect(entity).toEqual({ items: null });
  });
});

describe('composite keys', () => {
  const { OrderPatch } = transform(`
    type Order { lines: [Line!]! }
    type Line { sku: String!  size: String!  count: Int! }
    input OrderPatch @patch(of: "Order", children: [{ of: "Line", key: ["sku", "size"] }])`).patches;
  const order = deepFreeze({
    lines: [
      { sku: 'a,b', size: 'c', count: 1 },
      { sku: 'a', size: 'b,c', count: 1 },
    ],
  });

  test('match on every part', () => {
    const { lines } = OrderPatch.applyToCopy(order, { lines: [{ sku: 'a', size: 'b,c', count: 2 }] });
    expect(lines.map(({ count }) => count)).toEqual([1, 2]);
  });

  test('refuse half a key', () => {
    expect(issuesOf(() => OrderPatch.check({ lines: [{ sku: 'a', size: null }] }))).toEqual([
      'MISSING_FIELD lines.0.size',
    ]);
  });
});

describe('rules', () => {
  test("belong to the parent's field, not to a type that two fields share", () => {
    const { patches } = transform(`
      type List { id: ID!  items: [Item!]! } type Item { id: ID!  notes: [Note!]! } type Note { id: ID!  text: String }
      input Open @patch(of: "List", children: [{ of: "Item", name: "ItemEdit" }, { of: "Note", name: "NoteEdit" }])
      input Shut @patch(of: "List", children: [{ of: "Item", name: "ItemEdit" }, { of: "Note", name: "NoteEdit", allow: [UPDATE] }])`);
    const input = { items: [{ id: '1', notes: [{ text: 'new' }] }] };
    expect(Object.keys(patches).sort()).toEqual(['ItemEdit', 'NoteEdit', 'Open', 'Shut']);
    expect(patches.Open.check(input)).toBe(input);
    expect(issuesOf(() => patches.Shut.check(input))).toEqual(['NOT_ALLOWED items.0.notes.0']);
  });

  test('hold for an entity inside a value', () => {
    const { P } = transform(`
      type A { box: Box } type Box { label: String  toy: Toy } type Toy { id: ID!  name: String }
      input P @patch(of: "A", children: [{ of: "Toy" }])`).patches;
    const entity = deepFreeze({ box: { label: 'x', toy: { id: 1, name: 'a' } } });
    expect(P.relations({ box: { toy: {} } })).toEqual(['box.toy']);
    expect(P.applyToCopy(entity, { box: { toy: { name: 'b' } } })).toEqual({
      box: { label: 'x', toy: { id: 1, name: 'b' } },
    });
    expect(issuesOf(() => P.apply(entity, { box: null }))).toEqual(['NOT_ALLOWED box.toy']);
  });

  test('refuse two edits of one entity, as the second would undo the first', () => {
    const { P } = transform(
      'type A { left: B  right: B } type B { id: ID!  n: Int } input P @patch(of: "A", deep: true)',
    ).patches;
    const shared = { id: 1, n: 0 };
    expect(
      issuesOf(() => P.apply({ left: shared, right: shared }, { left: { n: 1 }, right: { n: 2 } })),
    ).toEqual(['DUPLICATE_KEY right']);
  });

  test('refuse them also where the root is its own child', () => {
    const { P } = transform(
      'type A { id: ID!  n: Int  friends: [A!]! } input P @patch(of: "A", deep: true)',
    ).patches;
    const entity = { id: '1', n: 0, friends: [] };
    entity.friends.push(entity);
    expect(issuesOf(() => P.apply(entity, { n: 1, friends: [{ id: '1', n: 2 }] }))).toEqual([
      'DUPLICATE_KEY friends.0',
    ]);
  });

  test('go down a tree through use, with _remove in the body', () => {
    const { NodePatch } = transform(`
      type Node { id: ID!  nodes: [Node!]! }
      input NodePatch @patch(of: "Node", children: [{ of: "Node", use: "NodePatch", allow: [UPDATE, REMOVE] }]) { _remove: Boolean }`).patches;
    const tree = { id: 1, nodes: [{ id: 2, nodes: [{ id: 3, nodes: [] }] }] };
    NodePatch.apply(tree, { nodes: [{ id: '2', nodes: [{ id: '3', _remove: true }] }] });
    expect(tree).toEqual({ id: 1, nodes: [{ id: 2, nodes: [] }] });
    expect(issuesOf(() => NodePatch.apply(tree, { _remove: true }))).toEqual(['NOT_ALLOWED _remove']);
  });
});
