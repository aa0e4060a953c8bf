import { transform } from 'graphql-patch';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { issuesOfAsync } from '../support/refusals.js';

const { TripPatch: trip, StopPatch: stop } = transform(`
  scalar JSON
  type Trip { id: ID!  name: String  from: Int!  to: Int!  place: Place  extra: JSON  stops: [Stop!]! }
  type Place { city: String  zip: String }
  type Stop { id: ID!  v: Int!  cost: Int! }
  input StopPatch @patch(of: "Stop")
  input TripPatch @patch(of: "Trip", merge: ["extra"], children: [{ of: "Stop", version: "v", allow: [CREATE, UPDATE, REMOVE] }])
`).patches;

const stored = () => ({
  id: 1,
  name: 'Old',
  from: 1,
  to: 10,
  isLocked: false,
  place: { city: 'Oslo', zip: '1', hidden: 1 },
  extra: { a: 1 },
  stops: [1, 2].map((id) => ({ id, v: 1, cost: 1 })),
});
const tick = () => new Promise(setImmediate);
const slowly = { authorize: () => tick().then(() => true) };
const outcomes = async (calls) =>
  (await Promise.allSettled(calls)).map(({ status }) => status === 'fulfilled');

function store({ fails = false, saved = [] } = {}) {
  const save = async ({ entity }) => {
    const row = structuredClone(entity);
    await tick();
    if (fails) throw new Error('Down.');
    saved.push(row);
  };
  return { adapter: { describe: () => 'column', save } };
}

test('calls on one entity take effect in order, each with its hooks run once', async () => {
  const entity = stored();
  const authorize = vi.fn(slowly.authorize);
  const costs = Array.from({ length: 50 }, (_, cost) => cost);
  await Promise.all(
    costs.map((cost) => trip.applyAsync(entity, { stops: [{ cost }] }, cost % 2 ? {} : { authorize })),
  );
  expect(entity.stops.slice(2).map(({ cost }) => cost)).toEqual(costs);
  expect(authorize).toHaveBeenCalledTimes(25);
});

test('calls on different roots that share a child take turns too', async () => {
  const shared = { id: 1, v: 1, cost: 0 };
  const saved = [];
  const input = { stops: [{ id: '1', v: 1, cost: 5 }] };
  const calls = Array.from({ length: 30 }, (_, n) =>
    trip.save({ stops: [shared] }, input, { ...slowly, ...store({ fails: n < 29, saved }) }),
  );
  expect((await outcomes(calls)).indexOf(true)).toBe(29);
  expect([shared, saved]).toEqual([{ id: 1, v: 2, cost: 5 }, [{ stops: [shared] }]]);
});

test("validate holds against a patch of the child's own", async () => {
  const entity = stored();
  const isCheap = async ({ stops }) => {
    const sum = stops.reduce((total, { cost }) => total + cost, 0);
    return tick().then(() => sum <= 10);
  };
  const validate = { Trip: z.any().refine(isCheap) };
  const call = trip.applyAsync(entity, { stops: [{ id: '1', v: 1, cost: 6 }] }, { validate });
  stop.apply(entity.stops[1], { cost: 6 });
  expect(await issuesOfAsync(call)).toEqual(['INVALID_VALUE']);
});

describe('a plan is made again after a change, while a hook ran, to', () => {
  test.each([
    [
      'a field that it found equal',
      { name: 'Old', to: 5 },
      (x) => Object.assign(x, { name: 'Other' }),
      { name: 'Old' },
    ],
    [
      'a list, in place',
      { stops: [{ cost: 4 }] },
      (x) => x.stops.push({ cost: 3 }),
      { stops: [{}, {}, { cost: 3 }, { cost: 4 }] },
    ],
    [
      'a value, in place',
      { place: { zip: '2' } },
      (x) => Object.assign(x.place, { hidden: 2 }),
      { place: { zip: '2', hidden: 2 } },
    ],
    [
      'JSON, in place',
      { extra: { b: 2 } },
      (x) => Object.assign(x.extra, { a: 3 }),
      { extra: { a: 3, b: 2 } },
    ],
    [
      'the child that it edits, for an equal one',
      { stops: [{ id: '1', v: 1, cost: 4 }] },
      (x) => x.stops.splice(0, 1, { ...x.stops[0] }),
      { stops: [{ cost: 4 }, {}] },
    ],
  ])('%s', async (_, input, meddle, expected) => {
    const entity = stored();
    const call = trip.applyAsync(entity, input, slowly);
    meddle(entity);
    await call;
    expect(entity).toMatchObject(expected);
  });

  test('the version of a child that it removes', async () => {
    const entity = stored();
    const call = trip.applyAsync(entity, { stops: [{ id: '1', v: 1, _remove: true }] }, slowly);
    trip.apply(entity, { stops: [{ id: '1', v: 1, cost: 2 }] });
    expect(await issuesOfAsync(call)).toEqual(['VERSION_CONFLICT stops.0.v']);
  });

  test('what authorize read of its target', async () => {
    const entity = stored();
    const call = trip.applyAsync(
      entity,
      { name: 'New' },
      { authorize: async ({ target }) => !target.isLocked },
    );
    entity.isLocked = true;
    expect(await issuesOfAsync(call)).toEqual(['NOT_ALLOWED name']);
  });
});

test('a getter that builds its value is no change', async () => {
  class Trip {
    city = 'Oslo';
    #stops = stored().stops;
    get place() {
      return { city: this.city };
    }
    set place({ city }) {
      this.city = city;
    }
    get stops() {
      return [...this.#stops];
    }
  }
  const authorize = vi.fn(slowly.authorize);
  await trip.applyAsync(
    new Trip(),
    { place: { city: 'Bergen' }, stops: [{ id: '1', v: 1, cost: 2 }] },
    { authorize },
  );
  expect(authorize).toHaveBeenCalledTimes(2);
});

test('an entity that never holds still is a VERSION_CONFLICT', async () => {
  const authorize = async ({ target }) => ++target.from > 0;
  expect(await issuesOfAsync(trip.applyAsync(stored(), { name: 'New' }, { authorize }))).toEqual([
    'VERSION_CONFLICT',
  ]);
});

test('a hook may itself patch the entity', async () => {
  const entity = stored();
  const authorize = () => trip.applyAsync(entity, { to: 20 }).then(() => true);
  await trip.applyAsync(entity, { name: 'New' }, { authorize });
  expect(entity).toMatchObject({ name: 'New', to: 20 });
});

describe('a save that fails', () => {
  test('leaves the entity as it was, also when another fails with it', async () => {
    const entity = stored();
    const calls = ['A', 'B'].map((name) => trip.save(entity, { name }, store({ fails: true })));
    expect([await outcomes(calls), entity]).toEqual([[false, false], stored()]);
  });

  test('does not pass for the same edit of a later save', async () => {
    const [entity, saved] = [stored(), []];
    await outcomes([true, false].map((fails) => trip.save(entity, { name: 'A' }, store({ fails, saved }))));
    expect(saved).toEqual([{ ...stored(), name: 'A' }]);
  });

  test('takes back its own edits, and none that apply made meanwhile', async () => {
    const entity = stored();
    const own = { name: 'Same', from: 2, to: 11, place: { city: 'Bergen' }, extra: { a: 2 } };
    const stops = [{ cost: 7 }, { id: '1', v: 1, _remove: true }];
    const call = trip.save(entity, { ...own, stops }, store({ fails: true }));
    const other = {
      name: 'Same',
      to: 12,
      place: { zip: '2' },
      extra: { b: 1 },
      stops: [{ cost: 8 }, { id: '2', v: 1, _remove: true }],
    };
    trip.apply(entity, other);
    expect(await outcomes([call])).toEqual([false]);
    expect(entity).toEqual(trip.applyToCopy(stored(), other));
  });
});
