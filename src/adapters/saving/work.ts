import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import type { RelationChange, Row } from '../../runtime/api/adapter.js';
import { editedTwice, notFound } from '../../runtime/api/messages.js';
import { type IssueCode, PatchError } from '../../runtime/api/patch-error.js';
import { keyText } from '../../runtime/entity/key-text.js';
import { parseKey } from './keys.js';
import type { Layout, OnRemove, Pair, References } from './store.js';

/** The rows of a save, sorted by what becomes of them. Each list has parents before their children. */
export interface Work {
  readonly root: Row;
  /** Every row, also those that only lead to changed children. */
  readonly rows: readonly Row[];
  readonly inserts: readonly Row[];
  /** Rows with columns or references to write, and those that move. */
  readonly updates: readonly Row[];
  /** The foreign keys that an inserted or updated row holds to its to-one children and links. */
  readonly references: ReadonlyMap<Row, References>;
  /** Moved rows that hold the key of the parent they leave, or of the one they join. The old key is cleared, and the new one set. */
  readonly moves: ReadonlySet<Row>;
  readonly deletes: readonly Row[];
  /** Removed children that stay, and whose key to their parent is cleared. */
  readonly detaches: readonly Row[];
  readonly joins: readonly Pair[];
  readonly unjoins: readonly Pair[];
}

/** Sorts a tree of rows. It needs no database, and refuses what no statement could do. */
export function sortWork(layout: Layout, root: Row): Work {
  const rows = [root];
  const references = new Map<Row, Map<string, object | null>>();
  const [deletes, detaches]: [Row[], Row[]] = [[], []];
  const moves = new Set<Row>();
  const [joins, unjoins]: [Pair[], Pair[]] = [[], []];

  for (const parent of rows) {
    if (parent.isKeyGiven) typeKey(layout, parent);
    for (const relation of parent.relations) {
      const { property, value } = relation;
      const holder = layout.holder(parent, property);
      if (holder === 'child') refuseLinkToChild(parent, relation);
      if (holder === 'parent' && value !== undefined)
        references.set(parent, (references.get(parent) ?? new Map()).set(property, value));
      for (const child of relation.rows) {
        rows.push(child);
        if (holder === 'join' && child.op !== 'update')
          (child.op === 'remove' ? unjoins : joins).push({ parent, property, entity: child.entity });
        if (child.from) {
          const left = layout.holder(child.from.parent, child.from.property);
          if (left === 'join') unjoins.push({ ...child.from, entity: child.entity });
          if (left === 'child' || holder === 'child') moves.add(child);
        }
        if (child.op !== 'remove') continue;
        if (onRemove(layout, parent, child) === 'delete') deletes.push(child);
        else if (holder === 'child') detaches.push(child);
      }
      if (holder !== 'join') continue;
      for (const entity of relation.link) joins.push({ parent, property, entity });
      for (const entity of relation.unlink) unjoins.push({ parent, property, entity });
    }
  }
  refuseDoubleEdits(layout, rows);
  const inserts = rows.filter((row) => row.isNew);
  const updates = rows.filter(
    (row) =>
      moves.has(row) ||
      (!row.isNew && row.op !== 'remove' && (row.columns.length > 0 || references.has(row))),
  );
  return { root, rows, inserts, updates, references, moves, deletes, detaches, joins, unjoins };
}

/** A row where the database has it now, which for one that moves is the list that it leaves. */
export function asStored(row: Row): Row {
  return row.from ? { ...row, ...row.from, op: 'update', from: undefined } : row;
}

/** The rows that a moved child was below. It must have left before any of them is deleted. */
export function leftBehind({ rows }: Work): Set<Row> {
  const left = new Set<Row>();
  for (const { from } of rows)
    for (let row = from?.parent; row && !left.has(row); row = row.parent) left.add(row);
  return left;
}

/** Without an identity map, one row can be two objects. Each was validated without the other's edits. */
function refuseDoubleEdits(layout: Layout, rows: readonly Row[]): void {
  const edited = rows.filter(
    ({ op, columns, relations }) =>
      op === 'move' ||
      (op === 'update' &&
        (columns.length > 0 ||
          relations.some(
            ({ link, unlink, rows }) =>
              link.length + unlink.length > 0 || rows.some((row) => row.op !== 'update'),
          ))),
  );
  const objects = new Map<string, object>();
  for (const row of edited.length > 1 ? edited : []) {
    const identity = layout.identityOf(asStored(row));
    const name = `${layout.tableOf(row)} ${identity}`;
    if (identity !== undefined && (objects.get(name) ?? row.entity) !== row.entity)
      throw new PatchError([{ code: 'DUPLICATE_KEY', path: row.path, message: editedTwice(row.type) }]);
    objects.set(name, row.entity);
  }
}

/** Items by table, or by whatever else lets one statement serve them. */
export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

/** One item for each text, such as that of a key. */
export function distinctBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

function refuseLinkToChild(parent: Row, { property, rows, link, unlink, value }: RelationChange): void {
  const isLink = link.length + unlink.length > 0 || rows.some(({ isShared }) => isShared);
  if (!isLink && (rows.length > 0 || value !== null || parent.isNew)) return;
  throw new TypeError(
    `"${parent.type}.${property}" is a LINK, but its foreign key is on the linked rows, which a link never edits. Link from the other side.`,
  );
}

function onRemove(layout: Layout, parent: Row, child: Row): OnRemove {
  const action = layout.onRemove(parent, child.property as string);
  if (action) return action;
  throw new TypeError(
    `The mapping does not say what becomes of a ${child.type} that is removed from "${parent.type}.${child.property}". Set onRemove for it to 'delete' or 'detach'.`,
  );
}

/** Gives a client's key its column's type. */
function typeKey(layout: Layout, row: Row): void {
  const entity = row.entity as Data;
  const ties = layout.ties(row);
  for (const property of row.key) {
    const key = parseKey(entity[property], layout.keyType(row, property));
    if (key === undefined) refuseKey(row, 'INVALID_VALUE', `This cannot be the key of a ${row.type}.`);
    // A new parent may have no key yet, and then it cannot be the one that the client gave.
    if (ties.has(property) && keyText(ties.get(property)) !== keyText(key))
      refuseKey(row, 'NOT_FOUND', notFound(row.type));
    entity[property] = key;
  }
}

export function refuseKey({ keyPath }: Row, code: IssueCode, message: string): never {
  throw new PatchError([{ code, path: keyPath, message }]);
}
