import type { Data } from '../model/data.js';
import type { RelationChange, Row } from '../runtime/api/adapter.js';
import { notFound, versionConflict } from '../runtime/api/messages.js';
import { type IssueCode, PatchError } from '../runtime/api/patch-error.js';
import { parseKey } from './saving/keys.js';
import type { Tables } from './tables.js';

/** Saves a row and all below it, in an order that foreign keys allow. */
export async function saveRow(tables: Tables, row: Row): Promise<void> {
  const references = new Map<string, object | null>();
  for (const relation of row.relations) {
    if (tables.holder(row, relation.property) !== 'parent') continue;
    const { property, rows, value } = relation;
    for (const child of rows) await (child.isNew ? saveRow(tables, child) : verifyHeld(tables, row, child));
    if (value !== undefined) references.set(property, value as object | null);
  }

  if (row.isNew) {
    if (row.isKeyGiven) await claimKey(tables, row);
    await tables.insert(row, references);
  } else {
    // A row that only leads to changed children is still looked for: it may have moved to another parent.
    const isChanged = row.columns.length > 0 || references.size > 0;
    if (!(await (isChanged ? tables.update(row, references) : tables.exists(row, false))))
      await refuseLost(tables, row);
  }
  for (const relation of row.relations) await saveRelation(tables, row, relation);
}

async function saveRelation(
  tables: Tables,
  parent: Row,
  { property, rows, link, unlink, value }: RelationChange,
): Promise<void> {
  const holder = tables.holder(parent, property);
  if (
    holder === 'child' &&
    rows.length === 0 &&
    (link.length + unlink.length > 0 || (value === null && !parent.isNew))
  ) {
    throw new TypeError(
      `"${parent.type}.${property}" is a LINK, but its foreign key is on the linked rows, which a link never edits. Link from the other side.`,
    );
  }
  const add: object[] = [];
  for (const child of rows) {
    if (holder === 'join' && !child.isNew) await verifyHeld(tables, parent, child);
    if (child.op === 'remove') await remove(tables, parent, child);
    else if (!child.isNew || holder !== 'parent') await saveRow(tables, child);
    if (child.isNew) add.push(child.entity);
  }
  if (holder !== 'join') return;
  // A filtered load, or another writer, may hide a link that is already there.
  for (const entity of link)
    if (parent.isNew || !(await tables.holds(parent, property, entity))) add.push(entity);
  if (add.length + unlink.length > 0) await tables.join(parent, property, add, unlink);
}

async function remove(tables: Tables, parent: Row, child: Row): Promise<void> {
  const property = child.property as string;
  const holder = tables.holder(parent, property);
  const onRemove = tables.onRemove(parent, property);
  if (!onRemove) {
    throw new TypeError(
      `The mapping does not say what becomes of a ${child.type} that is removed from "${parent.type}.${property}". Set onRemove for it to 'delete' or 'detach'.`,
    );
  }
  if (holder === 'join') await tables.join(parent, property, [], [child.entity]);
  let isFound: boolean;
  if (onRemove === 'delete') isFound = await tables.delete(child);
  else isFound = await (holder === 'child' ? tables.detach(child) : tables.exists(child, true));
  if (!isFound) await refuseLost(tables, child);
}

async function verifyHeld(tables: Tables, parent: Row, child: Row): Promise<void> {
  if (!(await tables.holds(parent, child.property as string, child.entity)))
    refuseKey(child, 'NOT_FOUND', notFound(child.type));
}

/** Gives a client's key its column's type, and makes sure that it is no other row's. */
async function claimKey(tables: Tables, row: Row): Promise<void> {
  const entity = row.entity as Data;
  const ties = tables.ties(row);
  for (const property of row.key) {
    const key = parseKey(entity[property], tables.keyType(row, property));
    if (key === undefined) refuseKey(row, 'INVALID_VALUE', `This cannot be the key of a ${row.type}.`);
    if (ties.has(property) && String(ties.get(property)) !== String(key))
      refuseKey(row, 'NOT_FOUND', notFound(row.type));
    entity[property] = key;
  }
  if (!(await tables.isTaken(row))) return;
  if (row.parent) refuseKey(row, 'NOT_FOUND', notFound(row.type));
  refuseKey(row, 'DUPLICATE_KEY', `A ${row.type} with this key exists. Choose another, or leave it out.`);
}

/** A statement found no row: it has another version by now, or is not there. */
async function refuseLost(tables: Tables, row: Row): Promise<never> {
  if (!row.version || !(await tables.exists(row, false))) refuseKey(row, 'NOT_FOUND', notFound(row.type));
  throw new PatchError([
    { code: 'VERSION_CONFLICT', path: row.version.path, message: versionConflict(row.type) },
  ]);
}

function refuseKey({ keyPath }: Row, code: IssueCode, message: string): never {
  throw new PatchError([{ code, path: keyPath, message }]);
}
