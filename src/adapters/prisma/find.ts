import type { Data } from '../../model/data.js';
import { suggest } from '../../model/suggest.js';
import { delegateOf } from './client.js';
import { toCondition } from './conditions.js';
import { selecting, tupleOf, whereAmong } from './identity.js';
import { lockEach } from './lock.js';
import type { Mapping } from './mapping.js';
import type { Column } from './schema.js';
import { newerRows, refuseOutdated } from './snapshot.js';
import type { Open } from './transaction.js';
import { DbNull } from './version.js';

/** One equality of a `where`. */
interface Condition {
  readonly filter: Data;
  /** The field and its value, where it compares a plain column. */
  readonly equality?: readonly [string, unknown];
}

/** Locks and reads the rows that have these values, as the client and its extensions show them. Two at most. */
export async function find(
  { client, mayReadOld }: Open,
  mapping: Mapping,
  model: string,
  where: Data,
): Promise<Data[]> {
  const parsed = Object.entries(where).map(([property, value]) =>
    conditionOf(mapping, model, property, value),
  );
  const conditions = parsed.filter((each) => each !== undefined);
  if (conditions.length < parsed.length) return [];
  const equalities = conditions.flatMap(({ equality }) => (equality ? [equality] : []));
  if (mayReadOld && equalities.length > 0) {
    const among = {
      fields: equalities.map(([field]) => field),
      tuples: [equalities.map(([, value]) => value)],
    };
    const rows = await newerRows(client, mapping, model, among);
    if (rows) return equalities.length < conditions.length ? refuseOutdated(model) : rows.slice(0, 2);
  }

  const delegate = delegateOf(client, model);
  const fields = mapping.keyOf(model);
  const AND = conditions.map(({ filter }) => filter);
  const given = Object.fromEntries(equalities);
  const candidates = fields.every((field) => given[field] != null)
    ? [given]
    : await delegate.findMany({ where: { AND }, select: selecting(fields), take: 2 });
  const keys = candidates.map((row) => tupleOf(model, fields, row));
  const locked = await lockEach(client, mapping, { model, fields, tuples: keys });
  const tuples = keys.filter((_, index) => !locked || locked[index]);
  if (tuples.length === 0) return [];
  // With all conditions, as whoever had the lock may have changed the row.
  return delegate.findMany({ where: { AND: [...AND, whereAmong(fields, tuples)] } });
}

/** `undefined` if no row could meet it. */
function conditionOf(
  mapping: Mapping,
  model: string,
  property: string,
  value: unknown,
): Condition | undefined {
  const { columns, relations, foreignKeys } = mapping.table(model);
  const field = columns.get(property) ?? relations.get(property);
  if (!field)
    throw new TypeError(
      `where names "${property}", which is no field of the Prisma model ${model}.${suggest(property, [...columns.keys(), ...relations.keys()])}`,
    );
  if (field.isList)
    throw new TypeError(`where.${property} is a list. Compare a column, or a to-one relation with its key.`);
  if (!('model' in field)) return columnCondition(property, field, value);

  const foreignKey = foreignKeys.get(property);
  const [key = '', more] = mapping.keyOf(field.model);
  if (foreignKey?.fields.length === 1 && (value === null || (!more && foreignKey.references[0] === key)))
    return conditionOf(mapping, model, foreignKey.fields[0] as string, value);
  if (value === null) return field.isOptional ? { filter: { [property]: { is: null } } } : undefined;
  if (more)
    throw new TypeError(
      `where.${property} cannot name a ${field.model}, whose key has several fields. Compare those of its foreign key.`,
    );
  const other = conditionOf(mapping, field.model, key, value);
  return other && { filter: { [property]: { is: other.filter } } };
}

function columnCondition(field: string, column: Column, value: unknown): Condition | undefined {
  if (column.type === 'Json') {
    if (value === null) return { filter: { [field]: { equals: DbNull } } };
    throw new TypeError(`where.${field} is JSON, which is only compared with null. Compare another column.`);
  }
  const equals = toCondition(column, value);
  return equals === undefined ? undefined : { filter: { [field]: { equals } }, equality: [field, equals] };
}
