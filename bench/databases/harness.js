// Saves and updates on PostgreSQL, beside each ORM's own way. ORMS=typeorm,prisma measures only those, and
// ONLY=save or ONLY=update only that table.
//
// An ORM's file maps the tables of workload.js, and exports `open(url)`, which resolves to:
//
//   load(relations)       Board 1 with these relations (of 'cards' and 'tags'), in a fresh unit of work. It is not
//                         timed. What it returns, such as `{ em, board }`, is the `loaded` of one call below.
//   ours(loaded, save)    Calls `save(board, adapter)`, which saves the job's patch, and returns its promise.
//   theirs(loaded, change)  Makes the same change in the ORM's own way, in a transaction. `change` is `{ scalars,
//                         edit: [{ id, title }], create: [{ title, done }], remove: [id], link: [id] }`, with numbers
//                         for keys. Like ours, it has to find the tags that it links.
//   adapter()             An adapter in a fresh unit of work, for `update`. That is timed beside `load` and `theirs` together.
//   statements()          How many statements the ORM has sent so far.
//   close()
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { collectYoung, duration, inTurns, median, printHeading, printRow, verdict } from '../measure.js';
import { BoardPatch, editByHand, jobs, oneEdit, SIZES, seed, stored, tables, toInput } from './workload.js';

const ORMS = { 'mikro-orm': 'MikroORM', typeorm: 'TypeORM', prisma: 'Prisma', drizzle: 'Drizzle' };
const MUST = { ratio: 2, moreStatements: 4 };
const GOAL = 1;
const UPDATE = { mustGrowth: 2, goalOverSql: 1.5 };

export async function benchDatabases() {
  if (!process.env.DATABASE_URL) {
    console.log(
      '\nSaves are not measured without DATABASE_URL. Run: .ci/with-postgres npm run bench -- databases',
    );
    return;
  }
  if (process.env.ONLY !== 'update') await benchSaves();
  if (process.env.ONLY !== 'save') await benchUpdates();
}

async function benchSaves() {
  printHeading(
    `Saves on PostgreSQL (must: ${MUST.moreStatements} more statements at most, and ${MUST.ratio}× the time; goal: ${GOAL}×)`,
    ['ORM', 'Work', 'Our statements', 'Theirs', 'Our time', 'Theirs', 'Ratio', 'Result'],
  );
  await withEachOrm(async (name, orm, database) => {
    for (const job of jobs) printJob(name, job, await measure(orm, database, job));
  });
}

async function benchUpdates() {
  printHeading(
    `One child edited by update (must: ${UPDATE.mustGrowth}× the time at ${SIZES[0]} children at most; goal: ${UPDATE.goalOverSql}× hand-written SQL)`,
    ['ORM', 'Children', 'Statements', 'update', 'Load and save', 'SQL', 'Growth', 'Over SQL', 'Result'],
  );
  await withEachOrm(async (name, orm, database) => {
    let smallest;
    let isTooSlow = false;
    for (const size of SIZES) {
      const result = await measureUpdate(orm, database, size, isTooSlow);
      isTooSlow = result.isTooSlow;
      smallest ??= result;
      printUpdate(name, size, result, smallest);
    }
  });
}

async function withEachOrm(run) {
  for (const file of process.env.ORMS?.split(',') ?? Object.keys(ORMS)) {
    const { open } = await import(`./${file}.js`);
    await inScratchDatabase(async (url, database) => {
      await database.query(tables);
      const orm = await open(url);
      try {
        await run(ORMS[file], orm, database);
      } finally {
        await orm.close();
      }
    });
  }
}

async function inScratchDatabase(run) {
  const name = `graphql_patch_${randomUUID().slice(0, 8)}`;
  const url = Object.assign(new URL(process.env.DATABASE_URL), { pathname: `/${name}` }).href;
  const [admin, database] = [new pg.Client(process.env.DATABASE_URL), new pg.Client(url)];
  await admin.connect();
  await admin.query(`create database ${name}`);
  try {
    await database.connect();
    await run(url, database);
  } finally {
    await database.end();
    await admin.query(`drop database ${name} with (force)`);
    await admin.end();
  }
}

/** The sides take turns, each on freshly seeded tables, and must leave the same rows. */
async function measure(orm, database, { name, cards, change }) {
  const input = toInput(change);
  const sides = Object.entries({
    ours: (loaded) => orm.ours(loaded, (board, adapter) => BoardPatch.save(board, input, { adapter })),
    theirs: (loaded) => orm.theirs(loaded, change),
  });
  const [warmUp, rounds] = (input.cards?.length ?? 0) < 1000 ? [10, 31] : [2, 9];
  const results = { ours: { times: [] }, theirs: { times: [] } };
  for (let round = -warmUp; round < rounds; round++) {
    for (const [side, run] of round % 2 ? sides : sides.toReversed()) {
      await database.query(seed(cards));
      const loaded = await orm.load(BoardPatch.relations(input));
      collectYoung();
      const [sent, start] = [orm.statements(), performance.now()];
      await run(loaded);
      if (round >= 0) results[side].times.push(performance.now() - start);
      results[side].statements = orm.statements() - sent;
      results[side].rows = (await database.query(stored)).rows;
    }
    assert.deepEqual(results.ours.rows, results.theirs.rows, `${name}: the two sides stored different rows.`);
  }
  return results;
}

const times = (ratio) => `${Number(ratio.toPrecision(3))}×`;

function printJob(orm, { name }, { ours, theirs }) {
  const ratio = median(ours.times.map((time, round) => time / theirs.times[round]));
  const hasTooMany = ours.statements > theirs.statements + MUST.moreStatements;
  printRow(
    orm,
    name,
    ours.statements,
    theirs.statements,
    duration(median(ours.times)),
    duration(median(theirs.times)),
    times(ratio),
    hasTooMany ? 'MISSED' : verdict(ratio, MUST.ratio, GOAL),
  );
}

/** `skipsUsual` is for an ORM whose own way took seconds at a tenth of the size, and may be quadratic. */
async function measureUpdate(orm, database, size, skipsUsual) {
  await database.query(`${seed(size)} analyze;`);
  let edits = 0;
  // A new title each time, or there would be nothing to write.
  const next = () => oneEdit(`Edited ${++edits}`);
  const expectStored = async (side) => {
    const { rows } = await database.query("select id, title from card where title like 'Edited%'");
    assert.deepEqual(rows, oneEdit(`Edited ${edits}`).edit, `${side} did not store its edit.`);
  };
  const ours = () => BoardPatch.update({ id: '1' }, toInput(next()), { adapter: orm.adapter() });
  const pair = await inTurns({ ours, sql: () => editByHand(database, next()) }, { rounds: 201, warmUp: 300 });
  const sent = orm.statements();
  await ours();
  const statements = orm.statements() - sent;
  await expectStored('update');
  if (skipsUsual) return { ...pair, usual: 'not run', statements, isTooSlow: true };
  const start = performance.now();
  // Apart and last, so that its garbage is not collected in the others' time.
  const usual = async () => orm.theirs(await orm.load(['cards']), next());
  const rounds = size >= 10_000 ? { rounds: 1, warmUp: 0 } : { rounds: 5, warmUp: 1 };
  const alone = await inTurns({ usual }, rounds).then(
    (result) => expectStored('The ORM').then(() => duration(median(result.usual))),
    // Not every ORM can load or save a list this long.
    (error) => `fails (${error.code ?? error.name})`,
  );
  return { ...pair, usual: alone, statements, isTooSlow: performance.now() - start > 2000 };
}

function printUpdate(orm, size, { ours, sql, usual, statements }, smallest) {
  const growth = median(ours) / median(smallest.ours);
  const overSql = median(ours.map((time, round) => time / sql[round]));
  printRow(
    orm,
    size.toLocaleString('en'),
    statements,
    duration(median(ours)),
    usual,
    duration(median(sql)),
    times(growth),
    times(overSql),
    growth > UPDATE.mustGrowth ? 'MISSED' : verdict(overSql, Infinity, UPDATE.goalOverSql),
  );
}
