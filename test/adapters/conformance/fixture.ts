import { afterAll, beforeEach, expect } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { trackerPatches, trackerSql } from '../tracker.js';

// Drizzle's message has only the statement.
export const CHECK_FAILED =
  /check constraint|constraint `pet.tricks` failed|failed query: insert into .pet./i;

export const EVERYTHING = [
  'owner',
  'labels',
  'charter',
  'cover',
  'milestones.tasks.subtasks',
  'tickets',
  'prices',
  'seats',
  'pets',
];

export const failure = (promise) =>
  promise.then(
    () => 'saved',
    (error) => error,
  );

/** Gives each test fresh tables and a fresh request, and the means to save and to look at the result. */
export function fixture(store) {
  const patches = trackerPatches(store.petConfig);
  const { tables, statements } = trackerSql(store.dialect);
  let request;

  const rows = async (query) =>
    (await store.sql(query)).map((row) =>
      Object.values(row)
        .map((value) => (typeof value === 'object' && value ? JSON.stringify(value) : String(value)))
        .join(' '),
    );
  const dump = async () => {
    const all = {};
    for (const table of tables) all[table] = (await rows(`select * from "${table}"`)).sort();
    return all;
  };
  const json = async (column) => JSON.parse((await rows(`select ${column} from project where id = 1`))[0]);
  const writes = () => store.log.filter((statement) => /^(insert|update|delete)/i.test(statement));
  const view = (project) => patches.Versioned.toInput(project, { adapter: request.adapter });

  /** Saves as a resolver would, after `meanwhile`. Checks that nothing is left to flush. */
  async function save(
    input,
    { patch = patches.Plain, meanwhile = [], relations = patch.relations(input) } = {},
  ) {
    const project = await request.load(1, relations);
    for (const statement of meanwhile) await store.sql(statement);
    store.log.length = 0;
    await patch.save(project, input, { adapter: request.adapter });
    const sent = [...store.log];
    await expectNothingPending();
    store.log.splice(0, store.log.length, ...sent);
    return project;
  }

  async function expectNothingPending() {
    store.log.length = 0;
    await request.flush();
    expect(writes()).toEqual([]);
  }

  /** The issues of a refused save, which must leave the database and the entity as they were. */
  async function refusal(
    input,
    {
      patch = patches.Plain,
      meanwhile = [],
      load = () => request.load(1, EVERYTHING),
      outcome = issuesOfAsync,
    } = {},
  ) {
    const project = await load();
    for (const statement of meanwhile) await store.sql(statement);
    const before = [await dump(), structuredClone(view(project))];
    const result = await outcome(patch.save(project, input, { adapter: request.adapter }));
    await expectNothingPending();
    expect([await dump(), view(project)]).toEqual(before);
    return result;
  }

  function newRequest(options) {
    request = store.request(options);
  }

  async function reset() {
    for (const statement of statements) await store.sql(statement);
    newRequest();
  }

  beforeEach(reset);
  afterAll(() => store.close());

  return {
    store,
    patches,
    request: () => request,
    newRequest,
    reset,
    rows,
    dump,
    json,
    writes,
    view,
    save,
    refusal,
    expectNothingPending,
  };
}
