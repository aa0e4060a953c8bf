import type { Column, SQL, Table } from 'drizzle-orm';
import * as orm from 'drizzle-orm';
import { type Data, isPlainData } from '../../model/data.js';
import type { Holder } from '../saving/store.js';
import type { Database, Dialect } from './database.js';
import { type Fields, fieldsIn, isSameSet, isUnique, type TableInfo, tableInfo } from './tables.js';

/** A relation of either kind. `from` are properties of its source, and `to` of its target. */
export interface Relation {
  readonly name: string;
  readonly source: TableInfo;
  readonly target: TableInfo;
  readonly from: Fields;
  readonly to: Fields;
  readonly isList: boolean;
  readonly holder: Holder;
  /** A join table, and its properties that hold `from` and `to`. */
  readonly through?: { readonly table: TableInfo; readonly from: Fields; readonly to: Fields };
  /** For a join table of `relations()`: the relation by which its rows lead on to the target. */
  readonly onward?: string;
  readonly filter?: Filter;
}

/** The `where` of a relation. */
interface Filter {
  /** One that a relation takes over from its reverse is about the source's rows. */
  readonly isOnSource: boolean;
  /** What it says that columns of the target equal. */
  readonly equalities: Data;
  toSql(): SQL | undefined;
}

interface RelationV1 {
  readonly referencedTable: Table;
  readonly relationName?: string;
  readonly config?: { readonly fields?: Column[]; readonly references?: Column[] };
}

type ColumnV2 = Column | { readonly _: { readonly column: Column } };

interface RelationV2 {
  readonly relationType: 'one' | 'many';
  readonly targetTable: Table;
  readonly sourceColumns: ColumnV2[];
  readonly targetColumns: ColumnV2[];
  readonly throughTable?: Table;
  readonly through?: { readonly source: ColumnV2[]; readonly target: ColumnV2[] };
  readonly where?: unknown;
  readonly isFilterReversed?: boolean;
  readonly isReversed?: boolean;
}

type Declared = Readonly<Record<string, RelationV1 | RelationV2>>;

/** The relations in the schema that a database was given. Each is read when first used, as Drizzle does. */
export class Relations {
  private static readonly known = new WeakMap<object, Relations>();
  private readonly declared = new Map<Table, Declared>();
  private readonly read = new Map<object, Relation>();

  static of({ _: { schema, relations } }: Database, dialect: Dialect): Relations {
    const source = schema ?? relations ?? {};
    const found = Relations.known.get(source) ?? new Relations(dialect, [schema, relations]);
    Relations.known.set(source, found);
    return found;
  }

  private constructor(
    private readonly dialect: Dialect,
    schemas: readonly (object | undefined)[],
  ) {
    type Entry = { table?: Table; columns: Record<string, Column>; relations: Declared };
    for (const entry of schemas.flatMap((schema): Entry[] => Object.values(schema ?? {}))) {
      const table = entry.table ?? Object.values(entry.columns)[0]?.table;
      if (table) this.declared.set(table, { ...this.declared.get(table), ...entry.relations });
    }
  }

  namesOn({ table }: TableInfo): string[] {
    return Object.keys(this.declared.get(table) ?? {});
  }

  /** The tables that have a relation of this name. */
  ownersOf(name: string): Table[] {
    return [...this.declared].filter(([, all]) => Object.hasOwn(all, name)).map(([table]) => table);
  }

  get(source: TableInfo, name: string): Relation | undefined {
    const all = this.declared.get(source.table);
    const given = all && Object.hasOwn(all, name) ? all[name] : undefined;
    if (!given) return undefined;
    let relation = this.read.get(given);
    if (relation) return relation;
    const target = 'targetTable' in given ? given.targetTable : given.referencedTable;
    // A view can be read, but holds nothing to save.
    if (!orm.is(target, orm.Table)) return undefined;
    const ends = { name, source, target: tableInfo(this.dialect, target) };
    relation = 'targetTable' in given ? this.fromV2(ends, given) : this.fromV1(ends, given);
    this.read.set(given, relation);
    return relation;
  }

  /** All that can be read. One that Drizzle could not load either does not stop a patch that leaves it alone. */
  on(source: TableInfo): Relation[] {
    return this.namesOn(source).flatMap((name) => {
      try {
        return this.get(source, name) ?? [];
      } catch {
        return [];
      }
    });
  }

  private fromV1(ends: Ends, given: RelationV1): Relation {
    const { name, source, target } = ends;
    const reverses = Object.values(this.declared.get(target.table) ?? {}).filter(
      (other): other is RelationV1 =>
        'referencedTable' in other &&
        other.referencedTable === source.table &&
        other.config?.fields !== undefined &&
        (!given.relationName || other.relationName === given.relationName),
    );
    const reverse = reverses.length === 1 ? reverses[0]?.config : undefined;
    const { fields = reverse?.references, references = reverse?.fields } = given.config ?? {};
    if (!fields || !references)
      throw new TypeError(
        `The relation "${name}" of "${source.name}" needs exactly one reverse in "${target.name}", with fields and references. Add it, or give both a relationName.`,
      );
    const [from, to] = [fieldsIn(source, fields), fieldsIn(target, references)];
    const isList = orm.is(given, orm.Many);
    return {
      ...ends,
      from,
      to,
      isList,
      holder: isList || !given.config?.fields ? 'child' : holderOf(ends, from, to),
    };
  }

  private fromV2(ends: Ends, given: RelationV2): Relation {
    const fieldsOf = (table: TableInfo, columns: ColumnV2[]): Fields =>
      fieldsIn(
        table,
        columns.map((each) => (orm.is(each, orm.Column) ? each : each._.column)),
      );
    const [from, to] = [
      fieldsOf(ends.source, given.sourceColumns),
      fieldsOf(ends.target, given.targetColumns),
    ];
    const isList = given.relationType === 'many';
    const relation = { ...ends, from, to, isList, filter: filterOf(ends, given) };
    if (!given.through || !given.throughTable)
      return { ...relation, holder: isList ? 'child' : holderOf(ends, from, to) };
    const table = tableInfo(this.dialect, given.throughTable);
    const through = {
      table,
      from: fieldsOf(table, given.through.source),
      to: fieldsOf(table, given.through.target),
    };
    return { ...relation, holder: 'join', through };
  }
}

type Ends = Pick<Relation, 'name' | 'source' | 'target'>;

/** A to-one relation may be declared from either end, so the constraints tell which has the foreign key. */
function holderOf({ source, target }: Ends, from: Fields, to: Fields): Holder {
  const refers = (table: TableInfo, fields: Fields, other: TableInfo): boolean =>
    table.foreignKeys.some((key) => key.target === other.table && isSameSet(key.fields, fields));
  if (refers(source, from, target)) return 'parent';
  if (refers(target, to, source) || isSameSet(from, source.key)) return 'child';
  return isUnique(source, from) && !isUnique(target, to) ? 'child' : 'parent';
}

function filterOf(
  { source, target }: Ends,
  { where, isFilterReversed, isReversed }: RelationV2,
): Filter | undefined {
  if (!isPlainData(where)) return undefined;
  const isOnSource = isFilterReversed ?? isReversed ?? false;
  const equalities: Data = {};
  for (const [field, condition] of Object.entries(isOnSource ? {} : where)) {
    const value = isPlainData(condition) ? condition.eq : condition;
    if (target.columns.has(field) && !['object', 'undefined', 'symbol'].includes(typeof value))
      equalities[field] = value;
  }
  // Only the 1.0 line has it. Its earlier releases give the SQL itself, and later ones its parts.
  const { relationsFilterToSQL } = orm as unknown as {
    relationsFilterToSQL(table: Table, where: Data): SQL | { sql?: SQL[] } | undefined;
  };
  function toSql(): SQL | undefined {
    const made = relationsFilterToSQL((isOnSource ? source : target).table, where as Data);
    const parts = orm.is(made, orm.SQL) ? [made] : made?.sql;
    return parts && orm.sql`(${orm.sql.join(parts)})`;
  }
  return { isOnSource, equalities, toSql };
}
