import { type Data, isData } from '../../model/data.js';
import type { Relation, Relations } from './relations.js';
import { isSameSet, type TableInfo } from './tables.js';
import { named, pick, textOf } from './tuples.js';

// `relations()` has no many-to-many: a list of join rows leads on to the entities that GraphQL shows.

/** The way from a property to a table through a join table, where the property does not hold that table's rows itself. */
export function throughJoinTable(
  relations: Relations,
  source: TableInfo,
  property: string,
  target: TableInfo,
): Relation | undefined {
  const own = relations.get(source, property);
  if (own?.target === target || source.columns.has(property)) return undefined;
  const ways = (own ? [own] : relations.on(source))
    .filter(({ isList, holder, filter }) => isList && holder === 'child' && !filter)
    .flatMap((list) =>
      relations
        .on(list.target)
        .filter((onward) => onward.target === target && onward.holder === 'parent' && isJoin(list, onward))
        .map((onward) => ({ list, onward })),
    );
  const [way, other] = ways;
  if (!way) return undefined;
  if (other)
    throw new TypeError(
      `"${property}" of "${source.name}" could go through ${ways.map(({ list, onward }) => `${list.name}.${onward.name}`).join(' or ')}. Name the relation to the right join table "${property}".`,
    );
  const { list, onward } = way;
  const through = { table: list.target, from: list.to, to: onward.from };
  return { ...list, target, to: onward.to, holder: 'join', through, onward: onward.name };
}

/** Whether the two keys alone make a row, and nothing but the pair names it. Other tables that have both hold entities. */
function isJoin({ target: table, to }: Relation, { from }: Relation): boolean {
  const pair = [...new Set([...to, ...from])];
  const rest = [...table.columns].filter(([field]) => !pair.includes(field));
  return (
    !isSameSet(to, from) &&
    rest.every(([, column]) => column.hasDefault || !column.notNull) &&
    (table.uniques.some(({ fields }) => isSameSet(fields, pair)) ||
      rest.every(([, column]) => column.hasDefault))
  );
}

/** By entity and property, the relations that are known to go through join rows. `read` and `write` get no more. */
const joined = new WeakMap<object, Map<string, Relation>>();
/** What stands for the entity of a join row that was loaded without it. */
const stubs = new WeakMap<object, Data>();

export function noteJoined(entity: object, property: string, relation: Relation): void {
  joined.set(entity, (joined.get(entity) ?? new Map()).set(property, relation));
}

export function readRelation(entity: object, property: string): unknown {
  const relation = joined.get(entity)?.get(property);
  const held = (entity as Data)[property];
  if (!relation) return held;
  const list = held ?? (entity as Data)[relation.name];
  return Array.isArray(list)
    ? list.map((item) => (isJoinRow(relation, item) ? entityOf(relation, item) : item))
    : list;
}

/** Drizzle's own relation keeps join rows, unless the caller has put the entities in their place. */
export function writeRelation(entity: object, property: string, value: unknown): void {
  const data = entity as Data;
  const relation = joined.get(entity)?.get(property);
  const rows = relation && (data[relation.name] as Data[] | undefined);
  const isLoaded = relation?.name === property || rows !== undefined;
  data[property] = value;
  if (
    !relation?.through ||
    !isLoaded ||
    !Array.isArray(value) ||
    rows?.some((row) => !isJoinRow(relation, row))
  )
    return;
  const { through, from, to, onward = '' } = relation;
  const had = new Map(rows?.map((row) => [textOf(pick(row, through.to)), row]));
  data[relation.name] = value.map(
    (each: Data) =>
      had.get(textOf(pick(each, to))) ?? {
        ...named(through.from, pick(data, from)),
        ...named(through.to, pick(each, to)),
        [onward]: each,
      },
  );
}

function isJoinRow({ through, onward = '', target }: Relation, item: unknown): item is Data {
  if (!isData(item) || !through) return false;
  if (isData(item[onward]) && !target.columns.has(onward)) return true;
  return (
    through.to.every((field) => field in item) &&
    Object.keys(item).some((field) => through.table.columns.has(field) && !target.columns.has(field))
  );
}

function entityOf({ through, onward = '', to }: Relation, row: Data): unknown {
  if (row[onward]) return row[onward];
  if (!stubs.has(row)) stubs.set(row, named(to, pick(row, through?.to ?? [])));
  return stubs.get(row);
}
