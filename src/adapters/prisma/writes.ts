import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { notFound } from '../../runtime/api/messages.js';
import { PatchError } from '../../runtime/api/patch-error.js';
import { commonStart } from '../saving/constraints/blame.js';
import type { Insert, Update, Writes } from '../saving/order.js';
import type { Pair } from '../saving/store.js';
import { groupBy, refuseKey } from '../saving/work.js';
import { type Client, delegateOf, extensionsOf, wouldMiss } from './client.js';
import { inStatements, keyOfRow, textOf, whereAmong, whereUnique } from './identity.js';
import { insertRows } from './insert.js';
import { writeLinks } from './links.js';
import type { Mapping, Relation } from './mapping.js';
import type { Refresh } from './refresh.js';
import { fingerprint, insertData, updateData } from './row-data.js';
import { deleteUnlocked, insertNested, NO_SHORTCUTS, type Shortcuts } from './shortcuts.js';

/** Writes locked rows through the model API, so that `@updatedAt`, `@default` and extensions act as ever. */
export class PrismaWrites implements Writes {
  constructor(
    private readonly client: Client,
    private readonly mapping: Mapping,
    private readonly refresh: Refresh,
    private readonly shortcuts: Shortcuts = NO_SHORTCUTS,
  ) {}

  async insert(inserts: readonly Insert[]): Promise<void> {
    const { client, mapping } = this;
    const first = (inserts[0] as Insert).row;
    const { isNested } = this.shortcuts;
    const data = inserts.map((insert) => insertData(mapping, insert, isNested));
    const stored = await (isNested
      ? insertNested(client, mapping, first, data)
      : insertRows(client, mapping, mapping.tableOf(first), data));
    for (const [index, { row }] of inserts.entries()) {
      if (!stored[index]) refuseKey(row, 'NOT_FOUND', notFound(row.type));
      Object.assign(row.entity, stored[index]);
      this.refresh.inserted(row);
    }
  }

  async update(updates: readonly Update[]): Promise<void> {
    const { mapping } = this;
    const { uniques } = mapping.tableAt((updates[0] as Update).row);
    const unique = new Set([...uniques.values()].flat());
    const writes = updates.map((update) => ({ row: update.row, data: updateData(mapping, update) }));
    let [run, last] = [0, ''];
    const groups = groupBy(writes, ({ row, data }) => {
      const text = (row.parent && fingerprint(data)) ?? `#${run++}`;
      if (!Object.keys(data).some((field) => unique.has(field))) return text;
      // These keep their order, as one may free the value that the next takes.
      if (text !== last) run++;
      last = text;
      return `${run} ${text}`;
    });
    for (const group of groups.values()) {
      const { row, data } = group[0] as (typeof writes)[number];
      const rows = group.map((write) => write.row);
      if (row.parent || !(await this.updateRoot(row, data))) await this.updateMany(rows, data);
    }
  }

  /** With `update`, as the caller's own code would, unless an extension would then miss it. */
  private async updateRoot(row: Row, data: Data): Promise<boolean> {
    const { client, mapping } = this;
    const model = mapping.tableOf(row);
    const where = whereUnique(mapping, model, keyOfRow(mapping, row));
    if (!where || wouldMiss(client, model, 'updateMany', 'update')) return false;
    if (!(await this.updateOne(row, where, data))) refuseKey(row, 'NOT_FOUND', notFound(row.type));
    return true;
  }

  /** Whether the row was found. */
  async updateOne(row: Row, where: Data, data: Data, select = this.refresh.selection(row)): Promise<boolean> {
    try {
      const delegate = delegateOf(this.client, this.mapping.tableOf(row));
      this.refresh.learn(row, select, await delegate.update({ where, data, select }));
      return true;
    } catch (error) {
      if ((error as { code?: unknown } | null)?.code === 'P2025') return false;
      throw error;
    }
  }

  private async updateMany(rows: readonly Row[], data: Data, isCounted = true): Promise<void> {
    const delegate = delegateOf(this.client, this.mapping.tableOf(rows[0] as Row));
    await this.each(rows, isCounted, (where) => delegate.updateMany({ where, data }));
    for (const row of rows) this.refresh.updated(row);
  }

  async delete(rows: readonly Row[]): Promise<void> {
    if (this.shortcuts.unlocked.has(rows[0] as Row)) return deleteUnlocked(this.client, this.mapping, rows);
    const model = this.mapping.tableOf(rows[0] as Row);
    const isCounted = this.mayBeKept(rows, 'deleteMany');
    await this.each(rows, isCounted, (where) => delegateOf(this.client, model).deleteMany({ where }));
  }

  async detach(rows: readonly Row[]): Promise<void> {
    const tieOf = (row: Row): readonly string[] => (this.mapping.tie(row) as Relation).fields;
    for (const group of groupBy(rows, (row) => tieOf(row).join()).values()) {
      const data = Object.fromEntries(tieOf(group[0] as Row).map((field) => [field, null]));
      await this.updateMany(group, data, this.mayBeKept(group, 'updateMany'));
    }
  }

  /** Removed rows are locked, so without an extension one that is missing went with a cascade of this save. */
  private mayBeKept(rows: readonly Row[], operation: string): boolean {
    return extensionsOf(this.client, this.mapping.tableOf(rows[0] as Row), operation).length > 0;
  }

  join(pairs: readonly Pair[]): Promise<void> {
    return writeLinks(this.client, this.mapping, 'connect', pairs);
  }

  unjoin(pairs: readonly Pair[]): Promise<void> {
    return writeLinks(this.client, this.mapping, 'disconnect', pairs);
  }

  /** An extension may narrow a `where`, and then the patch must not pass for saved. */
  private async each(
    rows: readonly Row[],
    isCounted: boolean,
    write: (where: Data) => Promise<{ count: number }>,
  ): Promise<void> {
    const { mapping } = this;
    const key = mapping.keyOf(mapping.tableOf(rows[0] as Row));
    for (const batch of inStatements(mapping, rows, key.length)) {
      const tuples = batch.map((row) => keyOfRow(mapping, row));
      const { count } = await write(whereAmong(key, tuples));
      if (!isCounted || count >= tuples.length || count >= new Set(tuples.map(textOf)).size) continue;
      // A count does not tell which of several is missing.
      const path = commonStart(batch.map(({ keyPath }) => keyPath));
      throw new PatchError([{ code: 'NOT_FOUND', path, message: notFound((batch[0] as Row).type) }]);
    }
  }
}
