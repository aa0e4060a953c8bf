import { transform } from 'graphql-patch';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { issuesOf, thrownBy } from '../support/refusals.js';

const { OrderPatch: order, CardPatch: card } = transform(`
  scalar Date
  type Order { id: ID!  title: String  mail: String  budget: Int  since: Date  pay: Pay  lines: [Line!]!  owner: User }
  union Pay = Card | Cash
  type Card { number: String }
  type Cash { note: String }
  type Line { id: ID!  cost: Int  mail: String @readonly }
  type User { id: ID! }
  input CardPatch @patch(of: "Card")
  input OrderPatch @patch(of: "Order", pick: ["title", "mail", "budget", "since", "pay", "lines", "owner"], children: [
    { of: "Line" }
    { of: "Card", name: "OrderCard" }
    { of: "User", mode: LINK }
  ])`).patches;
const refusing = z.never('No.');

describe('no hook is skipped', () => {
  test('as the method of a class, which keeps its this', () => {
    class Rules {
      authorize({ path }) {
        return this.allowed.includes(path[0]);
      }
    }
    class Policy extends Rules {
      allowed = ['title'];
    }
    expect(issuesOf(() => order.with(new Policy()).apply({}, { title: 'x', budget: 1 }))).toEqual([
      'NOT_ALLOWED budget',
    ]);
  });

  test('by type, in an instance or a Map', () => {
    class Loaders {
      users = [{ id: 1 }];
      User() {
        return this.users;
      }
    }
    class Validators {
      get Order() {
        return refusing;
      }
    }
    expect(order.applyToCopy({}, { owner: '1' }, { load: new Loaders() })).toEqual({ owner: { id: 1 } });
    for (const validate of [new Validators(), new Map([['Order', refusing]])])
      expect(issuesOf(() => order.apply({}, { title: 'x' }, { validate }))).toEqual(['INVALID_VALUE']);
  });

  test("under a union's name, where it runs on every member beside the member's own", () => {
    const validate = { Pay: refusing, Card: refusing };
    expect(issuesOf(() => order.apply({ pay: null }, { pay: { card: {} } }, { validate }))).toEqual(
      Array(2).fill('INVALID_VALUE pay.card'),
    );
    expect(issuesOf(() => order.apply({ pay: null }, { pay: { cash: {} } }, { validate }))).toEqual([
      'INVALID_VALUE pay.cash',
    ]);
    expect(issuesOf(() => card.apply({}, { number: '1' }, { validate: { Pay: refusing } }))).toEqual([
      'INVALID_VALUE',
    ]);
  });

  test.each([
    [
      new (class {
        authorise() {}
      })(),
      'A patch has no option "authorise". Did you mean "authorize"?',
    ],
    [Promise.resolve({}), 'The options of a patch must be an object.'],
    [{ validate: refusing }, /^The option "validate" must be Standard Schemas by type name/],
    [{ validate: { OrderPatch: refusing } }, 'no input has a "OrderPatch". Did you mean "Order"?'],
    [{ validate: { Lines: refusing } }, 'no input has a "Lines". Did you mean "Line"?'],
  ])('by a slip in the options: %#', (options, message) => {
    expect(() => order.with(options)).toThrow(message);
  });

  test('while a map may cover types that no input has', () => {
    expect(order.apply({}, { title: 'x' }, { validate: { Invoice: refusing } })).toHaveLength(1);
  });
});

describe("a validator's message", () => {
  const stored = () => ({
    id: 2,
    title: 'Old',
    mail: '  Top "Secret" of the house  ',
    budget: 4711,
    since: new Date('2001-02-03T04:05:06Z'),
    boss: { phone: '555-0199' },
    lines: [
      { id: 1, cost: 1, mail: 'a@example.com' },
      { id: 2, cost: 20, mail: 'hush' },
    ],
  });
  const input = { title: 'Sent', lines: [{ id: '1', cost: 9999 }] };
  const messagesOf = (Order) =>
    thrownBy(() => order.apply(stored(), input, { validate: { Order } })).issues.map(
      ({ message }) => message,
    );
  const saying = (message, path = []) =>
    z
      .any()
      .superRefine((value, context) => context.addIssue({ code: 'custom', path, message: message(value) }));

  test.each([
    [
      "another child's field",
      v.object({ lines: v.array(v.object({ mail: v.pipe(v.string(), v.email()) })) }),
    ],
    ['a trimmed field', v.object({ mail: v.pipe(v.string(), v.trim(), v.toLowerCase(), v.email()) })],
    ['a date', v.object({ since: v.pipe(v.date(), v.minValue(new Date())) })],
    [
      'another field than its own',
      saying(({ budget }) => `Over the budget of ${budget}.`, ['lines', 0, 'cost']),
    ],
    ['a date in a rule on the whole', saying(({ since }) => `Not before ${since.toISOString()}`)],
    ['a field as JSON', saying(({ mail }) => JSON.stringify(mail))],
    ['what the input does not reach', saying(({ boss }) => `Call ${boss.phone}.`, ['title'])],
  ])('is withheld where it quotes %s', (_, schema) => {
    expect(messagesOf(schema)).toEqual(['The patch would leave a stored value that is not valid.']);
  });

  test.each([
    [v.object({ title: v.pipe(v.string(), v.email()) }), 'Invalid email: Received "Sent"'],
    [z.object({ title: z.string().min(20, 'Give 20 letters.') }), 'Give 20 letters.'],
    [saying(() => 'At most 2 lines.', ['lines']), 'At most 2 lines.'],
    [saying(() => 'The budget is too small.', ['budget']), 'The budget is too small.'],
  ])('is passed on where it quotes nothing stored: %#', (schema, message) => {
    expect(messagesOf(schema)).toEqual([message]);
  });
});

test('JSON from an input is not shared with the entity', () => {
  const { P } = transform(
    'scalar JSON type A { plain: JSON  many: [JSON]  merged: JSON } input P @patch(of: "A", merge: ["merged"])',
  ).patches;
  const input = { plain: { seen: [] }, many: [{ seen: [] }], merged: { seen: [] } };
  const { plain, many, merged } = P.create(input);
  for (const { seen } of [plain, many[0], merged]) seen.push(1);
  expect(input).toEqual({ plain: { seen: [] }, many: [{ seen: [] }], merged: { seen: [] } });
});

test("the names of stored JSON members are in no validator's message or path", () => {
  const { P } = transform('scalar JSON type A { n: Int  acl: JSON } input P @patch(of: "A")').patches;
  for (const acl of [z.strictObject({}), z.record(z.string(), z.string())]) {
    const error = thrownBy(() =>
      P.apply({ acl: { 'bob@example.com': 1 } }, { n: 7 }, { validate: { A: z.object({ acl }) } }),
    );
    expect([error.issues[0].path, JSON.stringify(error).includes('bob')]).toEqual([['acl'], false]);
  }
});
