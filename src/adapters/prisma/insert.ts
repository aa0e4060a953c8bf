import type { Data } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import { type Client, delegateOf, wouldMiss } from './client.js';
import { findEach, tupleOf } from './identity.js';
import type { Mapping } from './mapping.js';

// Prisma cuts a call into statements under the database's cap. This keeps its query compiler's work small.
export const ROWS_PER_CALL = 2000;

/** Inserts rows in as few statements as let us tell which stored row is which, and gives them by position. */
export async function insertRows(
  client: Client,
  mapping: Mapping,
  model: string,
  rows: readonly Data[],
): Promise<(Data | undefined)[]> {
  const delegate = delegateOf(client, model);
  const { provider } = mapping.database;
  const canReturn = provider !== 'mysql' && provider !== 'sqlserver';
  const isBatched =
    rows.length > 1 &&
    !wouldMiss(client, model, 'create', canReturn ? 'createManyAndReturn' : 'createMany') &&
    (canReturn || rows.every((data) => hasExactKey(mapping, model, data)));

  const stored: Data[][] = [];
  if (!isBatched) {
    for (const data of rows) stored.push([await delegate.create({ data })]);
  } else if (canReturn) {
    for (const run of provider === 'sqlite' ? inRunsOfOneShape(rows) : [rows])
      for (const data of inBatches(run, ROWS_PER_CALL)) {
        const created = await delegate.createManyAndReturn({ data });
        if (created.length !== data.length)
          throw new Error(
            `Of ${data.length} new rows of ${model}, ${created.length} were stored. A trigger or an extension must not skip or add any.`,
          );
        stored.push(created);
      }
  } else {
    for (const data of inBatches(rows, ROWS_PER_CALL)) await delegate.createMany({ data });
    const fields = mapping.keyOf(model);
    return findEach(client, mapping, {
      model,
      fields,
      tuples: rows.map((data) => tupleOf(model, fields, data)),
    });
  }
  return stored.flat();
}

/** Whether the row will be stored under the key that it has. For 0, MySQL generates another. */
function hasExactKey(mapping: Mapping, model: string, data: Data): boolean {
  const { columns } = mapping.table(model);
  return mapping
    .keyOf(model)
    .every((field) => data[field] && ['Int', 'BigInt', 'String'].includes(columns.get(field)?.type ?? ''));
}

/** SQLite has no DEFAULT for one value, so Prisma would sort rows into statements by their columns. */
function inRunsOfOneShape(rows: readonly Data[]): Data[][] {
  const runs: Data[][] = [];
  let last: string | undefined;
  for (const data of rows) {
    const shape = Object.keys(data).join();
    if (shape === last) runs.at(-1)?.push(data);
    else runs.push([data]);
    last = shape;
  }
  return runs;
}
