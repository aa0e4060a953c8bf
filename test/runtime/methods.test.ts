import { GraphQLError } from 'graphql';
import { transform } from 'graphql-patch';
import { createPatches, PatchError } from 'graphql-patch/runtime';
import { describe, expect, test } from 'vitest';
import { deepFreeze, issuesOf, thrownBy } from '../support/refusals.js';
import { ALL, household, householdPatch, summary } from './household.js';

const full = householdPatch([{ of: 'Pet', allow: ALL }, { of: 'Toy' }, { of: 'Car' }]);
const edit = {
  name: 'New',
  address: { city: 'Bergen' },
  pets: [{ id: '1', toys: [{ id: '5', name: 'Bat' }] }, { name: 'Kit' }],
};

describe('check', () => {
  test('returns its input', () => {
    expect(full.check(edit)).toBe(edit);
  });

  test('throws a GraphQLError with every issue and its path', () => {
    const error = thrownBy(() => full.check({ nmae: 'x', pets: [{ id: '1' }, { name: null }] }));
    const issues = [
      {
        code: 'UNKNOWN_FIELD',
        path: ['nmae'],
        message: 'HouseholdPatch has no field of this name. Did you mean "name"?',
      },
      {
        code: 'NULL_NOT_ALLOWED',
        path: ['pets', 1, 'name'],
        message: '"name" cannot be null. Leave it out to keep it as it is.',
      },
    ];
    expect(error).toBeInstanceOf(PatchError);
    expect(error).toBeInstanceOf(GraphQLError);
    expect(error.issues).toEqual(issues);
    expect(error.toJSON()).toEqual({
      message: `nmae: ${issues[0].message} pets[1].name: ${issues[1].message}`,
      extensions: { code: 'BAD_USER_INPUT', issues },
    });
  });

  test('refuses values of the wrong shape, in check and apply alike', () => {
    const input = {
      id: {},
      name: 1,
      rooms: 1.5,
      rent: Number.NaN,
      isOpen: 'yes',
      tags: 'a',
      grid: [[1, 'x'], 2],
      address: [],
      phones: [null],
      pets: [null, 1],
      createdAt: 'now',
    };
    const expected = [
      ...['id', 'name', 'rooms', 'rent', 'isOpen', 'tags', 'grid.0.1', 'grid.1', 'address'].map(
        (path) => `INVALID_VALUE ${path}`,
      ),
      'NULL_NOT_ALLOWED phones.0',
      'NULL_NOT_ALLOWED pets.0',
      'INVALID_VALUE pets.1',
      'UNKNOWN_FIELD createdAt',
    ];
    expect(issuesOf(() => full.check(input))).toEqual(expected);
    expect(issuesOf(() => full.apply(household(), input))).toEqual(expected);
    expect(issuesOf(() => full.check(null))).toEqual(['INVALID_VALUE']);
  });

  test('refuses an unknown field among good scalars, whatever its name', () => {
    for (const name of ['', 'typo']) {
      for (const input of [{}, Object.create(null)]) {
        expect(
          issuesOf(() => full.apply(household(), Object.assign(input, { name: 'New', [name]: 1 }))),
        ).toEqual([`UNKNOWN_FIELD ${name}`.trim()]);
      }
    }
  });

  test('lists at most 100 issues', () => {
    expect(issuesOf(() => full.check({ tags: Array(500).fill(1) }))).toHaveLength(100);
  });
});

test('relations names what to load, and nothing below a new item', () => {
  expect(full.relations(edit)).toEqual(['pets', 'pets.toys']);
  expect(full.relations({ name: 'x', car: null, pets: [{ name: 'Kit', toys: [] }] })).toEqual([
    'car',
    'pets',
  ]);
  const { P } = transform(
    'type A { b: B @property(name: "bee") } type B { id: ID! } input P @patch(of: "A", deep: true)',
  ).patches;
  expect(P.relations({ b: {} })).toEqual(['bee']);
});

test('plan says what apply does, and writes nothing', () => {
  expect(summary(full.plan(deepFreeze(household()), edit))).toEqual(summary(full.apply(household(), edit)));
});

test('applyToCopy shares what did not change', () => {
  class Household {}
  const original = deepFreeze(Object.assign(new Household(), household()));
  const copy = full.applyToCopy(original, edit);
  const applied = Object.assign(new Household(), household());
  full.apply(applied, edit);
  expect(copy).toStrictEqual(applied);
  expect(copy.car).toBe(original.car);
  expect(copy.pets[1]).toBe(original.pets[1]);
  expect(copy.address.geo).toBe(original.address.geo);
});

describe('all or nothing', () => {
  test('finds every problem before the first write', () => {
    const input = { ...edit, rooms: 'x', pets: [{ id: '1', name: 'Ok' }, { id: '9', name: null }, {}] };
    expect(issuesOf(() => full.apply(deepFreeze(household()), input))).toEqual([
      'NOT_FOUND pets.1.id',
      'NULL_NOT_ALLOWED pets.1.name',
      'MISSING_FIELD pets.2.name',
      'INVALID_VALUE rooms',
    ]);
  });

  test('undoes a patch of scalars alone when a later property is frozen', () => {
    const entity = household();
    Object.freeze(entity.pets[1]);
    const input = {
      name: 'New',
      car: { plate: 'Y' },
      pets: [
        { id: '1', name: 'Max' },
        { id: '2', name: 'Tim' },
      ],
    };
    expect(() => full.apply(entity, input)).toThrow(TypeError);
    expect(entity).toStrictEqual(household());
  });

  test('undoes earlier writes when a setter throws', () => {
    class Strict {
      #motto = 'Hello';
      pets = household().pets;
      rent = undefined;
      get motto() {
        return this.#motto;
      }
      set motto(value) {
        this.#motto = value;
      }
      set rooms(_) {
        throw new RangeError('No.');
      }
    }
    const entity = new Strict();
    const input = {
      motto: 'Bye',
      name: 'Added',
      rent: 2,
      pets: [
        { id: '1', name: 'Max' },
        { id: '2', _remove: true },
      ],
      rooms: 9,
    };
    for (const undefinedIs of ['unloaded', 'null']) {
      expect(() => full.apply(entity, input, { undefinedIs })).toThrow(new RangeError('No.'));
      expect(entity).toStrictEqual(new Strict());
      expect(entity.motto).toBe('Hello');
    }
  });
});

describe('create', () => {
  test('returns a complete object, with lists and nulls where nothing was given', () => {
    const empty = Object.fromEntries(
      Object.keys(household())
        .filter((name) => !['id', 'createdAt'].includes(name))
        .map((name) => [name, null]),
    );
    expect(householdPatch().create({ name: 'Home' })).toStrictEqual({ ...empty, name: 'Home', pets: [] });
  });

  test('lists all that is missing, unless a factory set it', () => {
    expect(issuesOf(() => full.create({ pets: [{}] }))).toEqual([
      'MISSING_FIELD pets.0.name',
      'MISSING_FIELD name',
    ]);
    const create = { Household: () => ({ name: 'Home', motto: 'Hi' }), Pet: () => ({ id: 1, name: 'Pet' }) };
    expect(full.create({ pets: [{}] }, { create })).toMatchObject({
      name: 'Home',
      motto: 'Hi',
      pets: [{ id: 1, name: 'Pet' }],
    });
  });

  test("takes the client's key, unless it is @readonly", () => {
    const input = (mark) => transform(`type A { id: ID! ${mark}  n: Int } input P @patch(of: "A")`).patches.P;
    expect(input('').create({ id: 'x' })).toEqual({ id: 'x', n: null });
    expect(input('@readonly').create({ id: 'x' })).toEqual({ n: null });
  });
});

describe('options', () => {
  test('with sets defaults, which a call adds to type by type', () => {
    const bound = full.with({ create: { Pet: () => ({ id: 'p' }) } });
    const input = { name: 'Home', pets: [{ name: 'Kit', toys: [{ name: 'Rope' }] }] };
    expect(bound.create(input, { create: { Toy: () => ({ id: 't' }) } }).pets).toEqual([
      { id: 'p', name: 'Kit', chip: null, toys: [{ id: 't', name: 'Rope' }] },
    ]);
    expect(full.create(input).pets[0].id).toBeUndefined();
  });

  test('are refused when unknown or malformed', () => {
    expect(() => full.with({ authorise: () => true })).toThrow(
      new TypeError('A patch has no option "authorise". Did you mean "authorize"?'),
    );
    expect(() => full.apply(household(), {}, { create: () => ({}) })).toThrow(
      /^The option "create" must be functions by type name/,
    );
    expect(() => full.create({}, { create: { Household: async () => ({}) } })).toThrow(
      'create.Household must return a new object at once, not a promise.',
    );
  });
});

test('says so when it gets no entity', () => {
  expect(() => full.apply(undefined, {})).toThrow(
    'HouseholdPatch needs a Household object, but got undefined. Check that it was found, or use create.',
  );
  expect(() => full.apply(Promise.resolve({}), {})).toThrow('but got a promise. Await it first.');
});

test('refuses a model of a newer format by name', () => {
  expect(() => createPatches({ format: 3 })).toThrow(
    'This model has format 3, but this graphql-patch reads up to format 2. Upgrade graphql-patch.',
  );
  expect(() => createPatches({})).toThrow('createPatches takes the model');
});
