import type { Row } from '../../runtime/api/adapter.js';
import type { Layout, Pair, References } from './store.js';
import { groupBy, leftBehind, type Work } from './work.js';

/** What to write of one stored row. A row may be written in parts, where its foreign keys have to wait. */
export interface Update {
  readonly row: Row;
  readonly columns: readonly string[];
  readonly references: References;
  /** The keys to its old and new parent are written too. */
  readonly moves?: boolean;
}

export interface Insert {
  readonly row: Row;
  readonly references: References;
}

/** The writes of an ORM that has no unit of work. Each call gets rows of one table, or pairs of one relation. */
export interface Writes {
  /** Puts the generated keys on the entities, where later writes look for them. */
  insert(inserts: readonly Insert[]): Promise<void>;
  update(updates: readonly Update[]): Promise<void>;
  delete(rows: readonly Row[]): Promise<void>;
  /** Clears the keys that children hold to their parents. */
  detach(rows: readonly Row[]): Promise<void>;
  join(pairs: readonly Pair[]): Promise<void>;
  unjoin(pairs: readonly Pair[]): Promise<void>;
}

const NO_REFERENCES: References = new Map();

/** Writes in an order that foreign keys allow, and that frees a unique value before another row takes it. */
export async function writeInOrder(layout: Layout, writes: Writes, work: Work): Promise<void> {
  const table = (row: Row): string => layout.tableOf(row);
  const relation = ({ parent, property }: Pair): string => `${table(parent)} ${property}`;
  const isPointedAt = ({ parent, property = '' }: Row): boolean =>
    layout.holder(parent as Row, property) === 'parent';
  const left = leftBehind(work);
  const goesLast = (row: Row): boolean => isPointedAt(row) || left.has(row);
  const made = new Map(work.inserts.map((row) => [row.entity, row]));
  const deletes = work.deletes.toReversed();
  const { early, main, late } = splitUpdates(layout, work, made);

  // A detach frees values in its own table only, so it goes just before the other writes to that.
  const detaches = groupBy(work.detaches, table);
  async function detachIn(name: string): Promise<void> {
    const rows = detaches.get(name);
    detaches.delete(name);
    if (rows) await writes.detach(rows);
  }
  async function byTable<Item extends Row | Insert>(
    items: readonly Item[],
    write: (group: Item[]) => Promise<void>,
  ): Promise<void> {
    for (const [name, group] of groupBy(items, (item: Row | Insert) =>
      table('row' in item ? item.row : item),
    )) {
      await detachIn(name);
      await write(group);
    }
  }

  for (const pairs of groupBy(work.unjoins, relation).values()) await writes.unjoin(pairs);
  await byTable(early, (updates) => writes.update(updates));
  await byTable(
    deletes.filter((row) => !goesLast(row)),
    (rows) => writes.delete(rows),
  );
  await byTable(main, (updates) => writes.update(updates));
  for (const wave of inWaves(layout, work, made)) await byTable(wave, (inserts) => writes.insert(inserts));
  for (const name of [...detaches.keys()]) await detachIn(name);
  await byTable(late, (updates) => writes.update(updates));
  await byTable(deletes.filter(goesLast), (rows) => writes.delete(rows));
  for (const pairs of groupBy(work.joins, relation).values()) await writes.join(pairs);
}

/**
 * A row may point at one below it that is deleted, as a project does at its current milestone, so it lets go
 * `early`. It can only point at a new row `late`, once that has its key.
 */
function splitUpdates(
  layout: Layout,
  work: Work,
  made: ReadonlyMap<object, Row>,
): Record<'early' | 'main' | 'late', Update[]> {
  const above = new Set<Row>();
  for (const { parent } of work.deletes)
    for (let row = parent; row && !above.has(row); row = row.parent) above.add(row);
  const rootTable = layout.tableOf(work.root);
  // No other row can then free a value that the root takes.
  const isOnlyOfTable = !work.rows.some((row) => row.parent && layout.tableOf(row) === rootTable);

  const [early, main, late]: [Update[], Update[], Update[]] = [[], [], []];
  const add = (list: Update[], row: Row, columns: readonly string[], references: References): void => {
    if (columns.length + references.size > 0) list.push({ row, columns, references });
  };
  for (const row of work.updates) {
    const [toStored, toNew] = [new Map<string, object | null>(), new Map<string, object | null>()];
    for (const [property, entity] of work.references.get(row) ?? NO_REFERENCES)
      (entity && made.has(entity) ? toNew : toStored).set(property, entity);
    if (work.moves.has(row)) {
      // In one statement with its position, which is only free under the new parent.
      (row.parent?.isNew ? late : main).push({
        row,
        columns: row.columns,
        references: toStored,
        moves: true,
      });
    } else if (!above.has(row)) add(main, row, row.columns, toStored);
    else if (row === work.root && isOnlyOfTable) add(early, row, row.columns, toStored);
    else {
      add(early, row, [], toStored);
      add(main, row, row.columns, NO_REFERENCES);
    }
    add(late, row, [], toNew);
  }
  return { early, main, late };
}

/** Each new row comes one wave after the last new row whose key it holds. */
function inWaves(layout: Layout, work: Work, made: ReadonlyMap<object, Row>): Insert[][] {
  const known = new Map<Row, number>();
  function waveOf(row: Row | undefined): number {
    if (!row?.isNew) return -1;
    let wave = known.get(row);
    if (wave !== undefined) return wave;
    const { parent, property = '' } = row;
    wave = parent && layout.holder(parent, property) === 'child' ? waveOf(parent) + 1 : 0;
    for (const entity of work.references.get(row)?.values() ?? [])
      if (entity) wave = Math.max(wave, waveOf(made.get(entity)) + 1);
    known.set(row, wave);
    return wave;
  }
  const waves: Insert[][] = [];
  for (const row of work.inserts) {
    const wave = waveOf(row);
    waves[wave] ??= [];
    waves[wave].push({ row, references: work.references.get(row) ?? NO_REFERENCES });
  }
  return waves;
}
