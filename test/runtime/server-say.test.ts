import { transform } from 'graphql-patch';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { deepFreeze, issuesOf, issuesOfAsync } from '../support/refusals.js';

const { P } = transform(`
  type User { id: ID!  v: Int!  name: String!  role: String @property(name: "_role")  home: Home  phones: [Phone!]  pets: [Pet!]! }
  type Home { city: String  geo: Geo }
  type Geo { x: Int }
  type Phone { number: String  isVerified: Boolean }
  type Pet { id: ID!  name: String }
  input P @patch(of: "User", version: "v", children: [{ of: "Pet", allow: [CREATE, UPSERT, REMOVE] }]) { password: String }
`).patches;
const user = () => ({
  id: 1,
  v: 1,
  name: 'Ann',
  _role: null,
  hash: 'old',
  home: { city: 'Oslo', geo: { x: 1 } },
  phones: [{ number: '1', isVerified: true }],
  pets: [{ id: 1, name: 'Rex' }],
});

describe('set', () => {
  test('wins over the input, raises the version, and is seen by validate alone', () => {
    const entity = user();
    const [authorize, authorizeField] = [vi.fn(), vi.fn()];
    const validate = { User: z.object({ hash: z.literal('new') }) };
    const changes = P.apply(
      entity,
      { v: 1, role: 'admin', password: 'x' },
      { set: { hash: 'new', _role: null, name: undefined }, authorize, authorizeField, validate },
    );
    expect(entity).toEqual({ ...user(), hash: 'new', v: 2 });
    expect(changes[0]).toStrictEqual({
      op: 'set',
      path: [],
      type: 'User',
      target: entity,
      before: 'old',
      after: 'new',
      property: 'hash',
    });
    expect([authorize.mock.calls, authorizeField.mock.calls]).toEqual([[], []]);
    expect(issuesOf(() => P.apply(entity, { v: 2 }, { set: { hash: 'bad' }, validate }))).toEqual([
      'INVALID_VALUE hash',
    ]);
  });

  test('completes a new root, chooses its key, and joins by property', () => {
    const owner = { id: 5 };
    const made = P.with({ set: { name: 'Default', owner, hash: 'a' } }).create(
      { id: 'theirs' },
      { set: { id: 'ours', hash: 'b', name: undefined } },
    );
    expect(made).toMatchObject({ id: 'ours', name: 'Default', hash: 'b' });
    expect(made.owner).toBe(owner);
  });

  test('is saved with the patch', async () => {
    const save = vi.fn();
    await P.save(user(), { v: 1 }, { set: { hash: 'new' }, adapter: { describe: () => 'column', save } });
    expect(save.mock.calls[0][0].columns).toEqual(['hash', 'v']);
  });

  test.each([
    ['v', 'it is the version, which the patch raises'],
    ['id', 'it is the key, which cannot be changed'],
  ])('cannot write %s', (name, why) => {
    expect(() => P.apply(deepFreeze(user()), { v: 1 }, { set: { [name]: 9 } })).toThrow(
      new TypeError(`The option "set" cannot write "User.${name}": ${why}.`),
    );
  });
});

describe('authorizeField', () => {
  function asked(input, entity = user()) {
    const calls = [];
    const authorizeField = ({ type, field, path, value, isNew }) =>
      calls.push(`${isNew ? 'new ' : ''}${type}.${field} ${path.join('.')}${value === null ? ' null' : ''}`) >
      0;
    if (entity) P.plan(entity, { v: 1, ...input }, { authorizeField });
    else P.create(input, { authorizeField });
    return calls.sort();
  }

  test('is asked about every field that is sent and would be written, changed or not', () => {
    const pets = [
      { id: '1', _remove: true },
      { id: '2', name: 'Tom' },
    ];
    expect(asked({ id: '1', name: 'Ann', password: 'x', home: { geo: { x: 1 } }, pets })).toEqual([
      'Geo.x home.geo.x',
      'Home.geo home.geo',
      'User.home home',
      'User.name name',
      'User.pets pets',
      'new Pet.id pets.1.id',
      'new Pet.name pets.1.name',
    ]);
    expect(asked({ name: 'Bo', phones: [{ number: '1' }] }, null)).toEqual([
      'new Phone.number phones.0.number',
      'new User.name name',
      'new User.phones phones',
    ]);
  });

  test('is asked with null about what goes with a value', () => {
    expect(asked({ home: null })).toEqual([
      'Geo.x home.geo.x null',
      'Home.city home.city null',
      'Home.geo home.geo null',
      'User.home home null',
    ]);
    expect(asked({ phones: [{ number: '1' }] })).toEqual([
      'Phone.isVerified phones.0.isVerified null',
      'Phone.number phones.0.number',
      'User.phones phones',
    ]);
    for (const entity of [user(), { v: 1 }])
      expect(asked({ phones: [] }, entity)).toEqual([
        'Phone.isVerified phones.isVerified null',
        'Phone.number phones.number null',
        'User.phones phones',
      ]);
    expect(asked({ home: null }, { v: 1, home: null })).toEqual(['User.home home null']);
  });

  test('refuses on anything but true, also on create, and may be asynchronous', async () => {
    const authorizeField = async ({ field }) => field !== 'role' || 'yes';
    expect(await issuesOfAsync(P.createAsync({ name: 'Bo', role: 'admin' }, { authorizeField }))).toEqual([
      'NOT_ALLOWED role',
    ]);
    expect(() => P.create({ name: 'Bo' }, { authorizeField })).toThrow(
      'authorizeField returned a promise to a synchronous method.',
    );
  });
});
