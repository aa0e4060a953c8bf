import { and, type SQL } from 'drizzle-orm';
import type { Data } from '../../model/data.js';
import type { Database, Dialect, Query } from './database.js';
import type { Mapping } from './mapping.js';
import { columnOf, type Fields, type TableInfo } from './tables.js';
import { among, distinct, inLists, pick, selecting, type Tuple, textOf } from './tuples.js';

/** `lock` holds the rows. `fresh` must see what others have committed. `plain` may be of the transaction's snapshot. */
export type Reading = 'lock' | 'fresh' | 'plain';

interface Search {
  readonly table: TableInfo;
  readonly fields: Fields;
  readonly tuples: readonly Tuple[];
  readonly reading: Reading;
  /** Beside `fields`. Default: every column. */
  readonly select?: Data;
  readonly where?: SQL | undefined;
}

/** A database or an open transaction, and the selects that all reads are made of. */
export class Session {
  readonly dialect: Dialect;
  /** The entities that were read under a lock, and what was stored for them then. */
  readonly locked = new WeakMap<object, Data>();

  constructor(
    readonly db: Database,
    readonly mapping: Mapping,
    /** The transaction is the caller's, who may have read in it before we had the root's lock. */
    private readonly mayBeStale = false,
  ) {
    this.dialect = mapping.dialect;
  }

  /** Runs a select, never from Drizzle's cache. */
  run(select: Query, reading: Reading): PromiseLike<Data[]> {
    const query = select.$withCache?.(false) ?? select;
    // It does not block the foreign key checks of other writers.
    if (this.dialect === 'postgres' && reading === 'lock') return query.for('no key update');
    // Under REPEATABLE READ, only a locking read looks past the snapshot.
    const locks = reading === 'lock' || (reading === 'fresh' && this.mayBeStale);
    return this.dialect === 'mysql' && locks ? query.for('update') : query;
  }

  /** The rows that have one of these values, in the order of their keys. */
  async findAll({ table, fields, tuples, reading, select, where }: Search): Promise<Data[]> {
    const selection = { ...(select ?? selecting(table)), ...selecting(table, fields) };
    const order = table.key.map((field) => columnOf(table, field));
    const found: Data[][] = [];
    for (const batch of inLists(distinct(tuples), fields.length)) {
      const condition = and(among(this.dialect, table, fields, batch), where) as SQL;
      const query = this.db.select(selection).from(table.table).where(condition);
      found.push(
        await this.run(order.length > 0 && batch.length > 1 ? query.orderBy(...order) : query, reading),
      );
    }
    return found.flat();
  }

  /** The same by position. */
  async findEach(search: Search): Promise<(Data | undefined)[]> {
    const found = new Map((await this.findAll(search)).map((row) => [textOf(pick(row, search.fields)), row]));
    return search.tuples.map((tuple) => found.get(textOf(tuple)));
  }
}
