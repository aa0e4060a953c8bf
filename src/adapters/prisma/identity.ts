import type { Data } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import type { Row } from '../../runtime/api/adapter.js';
import { keyText } from '../../runtime/entity/key-text.js';
import { type Client, delegateOf } from './client.js';
import type { Mapping, Relation } from './mapping.js';

/** The values of some fields that together name a row. */
export type Tuple = readonly unknown[];

/** Never with an `undefined` in it, which Prisma would take for no condition at all. */
export function tupleOf(model: string, fields: readonly string[], entity: object): Tuple {
  return fields.map((name) => {
    const value = (entity as Data)[name];
    if (value != null) return value;
    throw new TypeError(
      `This ${model} has no "${name}", which is part of its key. Select it, or give the model its key in prismaAdapter.`,
    );
  });
}

/** A child may be loaded without the part of its key that its parent has. */
export function keyOfRow(mapping: Mapping, row: Row): Tuple {
  const model = mapping.tableOf(row);
  const key = mapping.keyOf(model);
  const isTied = mapping.tie(row)?.fields.some((field) => key.includes(field));
  return tupleOf(model, key, isTied ? { ...row.entity, ...tiesOf(mapping, row) } : row.entity);
}

/** The foreign key that a child holds to its parent. */
export function tiesOf(mapping: Mapping, row: Row): Data {
  const tie = mapping.tie(row);
  const parent = row.parent as Row;
  return tie ? named(tie.fields, tupleOf(mapping.tableOf(parent), tie.references, parent.entity)) : {};
}

/** The foreign key that points at an entity, or at none. */
export function pointerTo({ model, fields, references }: Relation, entity: object | null): Data {
  return named(fields, entity ? tupleOf(model, references, entity) : fields.map(() => null));
}

export function named(fields: readonly string[], values: Tuple): Data {
  const data: Data = {};
  for (const [index, field] of fields.entries()) data[field] = values[index];
  return data;
}

export function textOf(tuple: Tuple): string {
  return tuple.length === 1 ? String(keyText(tuple[0])) : JSON.stringify(tuple.map(keyText));
}

export function selecting(fields: readonly string[]): Data {
  return Object.fromEntries(fields.map((field) => [field, true]));
}

/** Cuts what names rows into runs that one statement can take: an `OR` nests, so it takes fewer than an `IN`. */
export function inStatements<Item>(
  mapping: Mapping,
  items: readonly Item[],
  width: number,
): Iterable<Item[]> {
  const { provider } = mapping.database;
  const cap = provider === 'sqlite' || provider === 'sqlserver' ? 800 : 10_000;
  return inBatches(items, width === 1 ? cap : Math.floor(Math.min(cap, 2000) / width));
}

export function whereAmong(fields: readonly string[], tuples: readonly Tuple[]): Data {
  if (fields.length === 1) return { [fields[0] as string]: { in: tuples.map(([value]) => value) } };
  // `equals`, so that a custom scalar's object is never read as a filter.
  const exactly = (tuple: Tuple): Data =>
    named(
      fields,
      tuple.map((equals) => ({ equals })),
    );
  return { OR: tuples.map(exactly) };
}

/** The `where` that `update` takes. `undefined` if the schema does not say that the model's key is unique. */
export function whereUnique(mapping: Mapping, model: string, tuple: Tuple): Data | undefined {
  const key = mapping.keyOf(model);
  for (const [name, fields] of mapping.table(model).uniques)
    if (fields.length === key.length && fields.every((field) => key.includes(field)))
      return { [name]: key.length === 1 ? tuple[0] : named(key, tuple) };
  return undefined;
}

export interface Search {
  readonly model: string;
  readonly fields: readonly string[];
  readonly tuples: readonly Tuple[];
  /** Default: what the client selects by itself. */
  readonly select?: Data;
}

/** The rows that have these values, by position, as the client and its extensions show them. */
export async function findEach(
  client: Client,
  mapping: Mapping,
  { model, fields, tuples, select }: Search,
): Promise<(Data | undefined)[]> {
  const found = new Map<string, Data>();
  const shape = select && { select: { ...select, ...selecting(fields) } };
  for (const batch of inStatements(mapping, tuples, fields.length))
    for (const row of await delegateOf(client, model).findMany({
      where: whereAmong(fields, batch),
      ...shape,
    }))
      found.set(textOf(fields.map((field) => row[field])), row);
  return tuples.map((tuple) => found.get(textOf(tuple)));
}
