import { sql } from 'drizzle-orm';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Locked, Pair, Reads } from '../saving/store.js';
import { groupBy } from '../saving/work.js';
import type { Mapping } from './mapping.js';
import type { Relation } from './relations.js';
import { type Current, joinData } from './row-data.js';
import type { Session } from './session.js';
import { type Fields, isUnique, keyOf } from './tables.js';
import { pick, selecting, type Tuple, textOf, tupleOf } from './tuples.js';
import { toCondition } from './values.js';

export class DrizzleReads implements Reads {
  private readonly mapping: Mapping;

  constructor(
    private readonly session: Session,
    private readonly current: Current,
  ) {
    this.mapping = session.mapping;
  }

  async lock(rows: readonly Row[]): Promise<(Locked | undefined)[]> {
    const { session, mapping } = this;
    const table = mapping.tableAt(rows[0] as Row);
    const unlocked = rows.filter(({ entity }) => !session.locked.has(entity));
    const read = new Set<string>();
    const filters = new Map<Relation, string>();
    for (const row of unlocked) {
      if (row.version) read.add(row.version.property);
      const tie = mapping.tie(row);
      for (const field of tie?.to ?? []) read.add(field);
      if (tie?.filter && !tie.filter.isOnSource && !filters.has(tie)) filters.set(tie, `#${filters.size}`);
      for (const { property } of row.relations) {
        const { holder, from } = mapping.relation(row, property) as Relation;
        if (holder === 'parent') for (const field of from) read.add(field);
      }
    }
    const select: Data = selecting(table, read);
    // A child that its relation's `where` has come to hide, as after a soft delete, is no longer in the list.
    for (const [{ filter }, name] of filters)
      select[name] = sql`case when ${filter?.toSql() ?? sql`1 = 1`} then 0 else 1 end`.mapWith(Number);
    const tuples = unlocked.map((row) => mapping.keyOf(row));
    const found = await session.findEach({ table, fields: keyOf(table), tuples, select, reading: 'lock' });
    const byRow = new Map(unlocked.map((row, index) => [row, found[index]]));

    return rows.map((row) => {
      const stored = session.locked.get(row.entity) ?? byRow.get(row);
      const tie = mapping.tie(row) as Relation;
      const has = (fields: Fields, values: Tuple): boolean =>
        textOf(pick(stored as Data, fields)) === textOf(values);
      return (
        stored && {
          version: row.version && stored[row.version.property],
          isUnder: (parent) =>
            !stored[filters.get(tie) ?? '#'] && has(tie.to, mapping.storedTie(parent, tie)),
          pointsAt(property, entity) {
            const { from, target, to } = mapping.relation(row, property) as Relation;
            return has(from, tupleOf(target, to, entity));
          },
        }
      );
    });
  }

  async areTaken(rows: readonly Row[]): Promise<boolean[]> {
    const { session, mapping } = this;
    const { key } = rows[0] as Row;
    const table = mapping.tableAt(rows[0] as Row);
    const tieOf = (row: Row): Fields => (isUnique(table, key) ? [] : (mapping.tie(row)?.to ?? []));
    // Nothing is under a parent that is not stored yet.
    const asked = rows.filter((row) => tieOf(row).length === 0 || !row.parent?.isNew);
    const taken = new Set<Row>();
    for (const group of groupBy(asked, (row) => tieOf(row).join()).values()) {
      const fields = [...new Set([...key, ...tieOf(group[0] as Row)])];
      const columns = Object.values(selecting(table, fields));
      const keys = group.map((row) => {
        const values = tupleOf(table, fields, mapping.withTies(row, fields));
        return columns.map((column, index) => toCondition(column, values[index]));
      });
      const tuples = keys.filter((tuple) => !tuple.includes(undefined));
      const found = (await session.findAll({ table, fields, tuples, select: {}, reading: 'plain' })).map(
        (row) => textOf(pick(row, fields)),
      );
      const wanted = new Set(keys.map(textOf));
      // A collation may find a key in another spelling.
      const spell = found.every((text) => wanted.has(text)) ? String : folded;
      const texts = new Set(found.map((text) => spell(text)));
      for (const [index, row] of group.entries())
        if (texts.has(spell(textOf(keys[index] as Tuple)))) taken.add(row);
    }
    return rows.map((row) => taken.has(row));
  }

  async areJoined(pairs: readonly Pair[]): Promise<boolean[]> {
    const { table, fields, tuples } = joinData(this.mapping, this.current, pairs);
    const found = await this.session.findEach({ table, fields, tuples, select: {}, reading: 'fresh' });
    return found.map(Boolean);
  }
}

function folded(text: string): string {
  return text
    .normalize('NFD')
    .replace(/\p{M}| +(?=")/gu, '')
    .toLowerCase();
}
