import { and, type SQL } from 'drizzle-orm';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { notFound } from '../../runtime/api/messages.js';
import type { Insert, Update, Writes } from '../saving/order.js';
import type { Pair } from '../saving/store.js';
import { Miscount } from '../saving/unlocked.js';
import { refuseKey } from '../saving/work.js';
import { countIn, guardOf } from './guards.js';
import { insertRows } from './insert-rows.js';
import type { Mapping } from './mapping.js';
import type { Refresh } from './refresh.js';
import { cleared, insertData, joinData, updateData } from './row-data.js';
import type { Session } from './session.js';
import { isSameSet } from './tables.js';
import { among, distinct, inLists, inStatements, named, pick, selecting, textOf } from './tuples.js';
import { updateStatements } from './update-rows.js';

/** Writes through Drizzle's own builders, so that its defaults, custom types, casing and cache apply. */
export class DrizzleWrites implements Writes {
  private readonly mapping: Mapping;
  private readonly written = new Set<Row>();

  constructor(
    private readonly session: Session,
    private readonly refresh: Refresh,
    /** The rows that their write has to verify. */
    private readonly unlocked?: ReadonlySet<Row>,
  ) {
    this.mapping = session.mapping;
  }

  async insert(inserts: readonly Insert[]): Promise<void> {
    const { mapping, refresh } = this;
    const table = mapping.tableAt((inserts[0] as Insert).row);
    const rows = inserts.map((insert) => insertData(mapping, refresh.current, insert));
    const stored = await insertRows(this.session, table, rows);
    for (const [index, { row }] of inserts.entries()) {
      const found = stored[index];
      if (!found)
        throw new Error(
          `A new row of "${table.name}" was not stored under its key. Does a trigger skip or change it?`,
        );
      refresh.learn(row, found, found);
    }
  }

  update(updates: readonly Update[]): Promise<void> {
    return this.edit(
      updates.map((update) => [update.row, updateData(this.mapping, this.refresh.current, update)]),
    );
  }

  detach(rows: readonly Row[]): Promise<void> {
    const { mapping } = this;
    return this.edit(rows.map((row) => [row, cleared(mapping.tableAt(row), mapping.tie(row)?.to ?? [])]));
  }

  private async edit(all: readonly (readonly [Row, Data])[]): Promise<void> {
    const { session, mapping, refresh } = this;
    // Drizzle throws on an empty `set`.
    const edits = all
      .filter(([, data]) => Object.keys(data).length > 0)
      .map(([row, data]) => ({ row, data, key: mapping.keyOf(row.from ? { ...row, ...row.from } : row) }));
    const isGuarded = this.unlocked?.has(all[0]?.[0] as Row);
    if (!edits[0] && isGuarded) throw new Miscount();
    if (!edits[0]) return;
    const guard = isGuarded ? guardOf(mapping, edits[0].row) : undefined;
    const table = mapping.tableAt(edits[0].row);
    const read = new Set(table.key);
    for (const { row, data } of edits) {
      for (const [field, column] of table.columns) {
        if (field in data || Object.hasOwn(row.entity, field)) read.add(field);
        // A row that is written in two parts is updated once.
        if (column.onUpdateFn && this.written.has(row) && !(field in data)) data[field] = undefined;
      }
      this.written.add(row);
    }
    const select = selecting(table, read);
    const returned: Data[][] = [];
    for (const statement of updateStatements(session, table, edits, guard)) {
      if (session.dialect === 'mysql') await statement;
      else returned.push(await statement.returning(select));
    }
    const tuples = edits.map(({ key }) => key);
    if (session.dialect === 'mysql')
      returned.push(await session.findAll({ table, fields: table.key, tuples, select, reading: 'fresh' }));
    const stored = new Map(returned.flat().map((found) => [textOf(pick(found, table.key)), found]));
    for (const { row, data, key } of edits) {
      const found = stored.get(textOf(key));
      if (!found && isGuarded) throw new Miscount();
      // It is locked, so a policy or a trigger has kept it from us, or one of our deletes has cascaded to it.
      if (found) refresh.learn(row, data, found);
      else if (row.op !== 'remove') refuseKey(row, 'NOT_FOUND', notFound(row.type));
    }
  }

  async delete(rows: readonly Row[]): Promise<void> {
    const { db, dialect, mapping } = this.session;
    const first = rows[0] as Row;
    const table = mapping.tableAt(first);
    const guard = this.unlocked?.has(first) ? guardOf(mapping, first) : undefined;
    const keys = rows.map((row) => mapping.keyOf(row));
    for (const batch of inLists(keys, table.key.length)) {
      const result = await db
        .delete(table.table)
        .where(and(among(dialect, table, table.key, batch), guard) as SQL);
      if (guard && countIn(result) !== batch.length) throw new Miscount();
    }
  }

  async join(pairs: readonly Pair[]): Promise<void> {
    const { db, dialect } = this.session;
    const { table, fields, tuples } = joinData(this.mapping, this.refresh.current, pairs);
    // A save from the other end has another root, and may make the same link meanwhile.
    const mayRace =
      dialect === 'postgres' && table.uniques.some((unique) => isSameSet(unique.fields, fields));
    for (const batch of inStatements(distinct(tuples), table.columns.size)) {
      const insert = db.insert(table.table).values(batch.map((tuple) => named(fields, tuple)));
      await (mayRace
        ? insert.onConflictDoNothing({ target: Object.values(selecting(table, fields)) })
        : insert);
    }
  }

  async unjoin(pairs: readonly Pair[]): Promise<void> {
    const { db, dialect } = this.session;
    const { table, fields, tuples } = joinData(this.mapping, this.refresh.current, pairs);
    for (const batch of inLists(tuples, fields.length))
      await db.delete(table.table).where(among(dialect, table, fields, batch));
  }
}
