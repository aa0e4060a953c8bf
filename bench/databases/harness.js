// Saves on PostgreSQL, beside each ORM's own way. ORMS=typeorm,prisma measures only those.
//
// An ORM's file maps the tables of workload.js, and exports `open(url)`, which resolves to:
//
//   load(relations)       Board 1 with these relations (of 'cards' and 'tags'), in a fresh unit of work. It is not
//                         timed. What it returns, such as `{ em, board }`, is the `loaded` of one call below.
//   ours(loaded, save)    Calls `save(board, adapter)`, which saves the job's patch, and returns its promise.
//   theirs(loaded, change)  Makes the same change in the ORM's own way, in a transaction. `change` is `{ scalars,
//                         edit: [{ id, title }], create: [{ title, done }], remove: [id], link: [id] }`, with numbers
//                         for keys. Like ours, it has to find the tags that it links.
//   statements()          How many statements the ORM has sent so far.
//   close()
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { duration, median, printHeading, printRow, verdict } from '../measure.js';
import { BoardPatch, jobs, seed, stored, tables, toInput } from './workload.js';

const ORMS = { 'mikro-orm': 'MikroORM', typeorm: 'TypeORM', prisma: 'Prisma' };
const MUST = { ratio: 2, moreStatements: 4 };
const GOAL = 1;

export async function benchDatabases() {
  if (!process.env.DATABASE_URL) {
    console.log(
      '\nSaves are not measured without DATABASE_URL. Run: .ci/with-postgres npm run bench -- databases',
    );
    return;
  }
  printHeading(
    `Saves on PostgreSQL (must: ${MUST.moreStatements} more statements at most, and ${MUST.ratio}× the time; goal: ${GOAL}×)`,
    ['ORM', 'Work', 'Our statements', 'Theirs', 'Our time', 'Theirs', 'Ratio', 'Result'],
  );
  for (const file of process.env.ORMS?.split(',') ?? Object.keys(ORMS)) {
    const { open } = await import(`./${file}.js`);
    await inScratchDatabase(async (url, database) => {
      await database.query(tables);
      const orm = await open(url);
      try {
        for (const job of jobs) printJob(ORMS[file], job, await measure(orm, database, job));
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
    `${Number(ratio.toPrecision(3))}×`,
    hasTooMany ? 'MISSED' : verdict(ratio, MUST.ratio, GOAL),
  );
}
