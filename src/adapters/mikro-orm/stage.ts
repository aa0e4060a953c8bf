import { EntityHelper, type EntityManager, type EntityProperty, Utils, wrap } from '@mikro-orm/core';
import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import type { RelationChange, Row } from '../../runtime/api/adapter.js';
import type { Pair } from '../saving/store.js';
import type { Work } from '../saving/work.js';
import type { Swap } from './carry.js';
import { normalizeColumns, writeColumn } from './columns.js';
import { schemaOf, tiesOf } from './layout.js';
import {
  columnBeside,
  holderOf,
  isLink,
  isToMany,
  isUnsaved,
  metaOf,
  outermost,
  relationOf,
  tieOf,
} from './mapping.js';
import { collectionOf, point, refill, related, writeRelation } from './relations.js';
import { stageMembers } from './stage-members.js';
import { type Twin, Twins } from './twins.js';
import { copyValue } from './values.js';

/** What a new entity's factory or constructor put in one of its relations. */
type Preset = readonly [entity: object, prop: EntityProperty, targets: readonly object[]];

/**
 * Makes the edits of a patch in a fork, as application code would. With `isWatched`, the fork gets all that
 * the caller has loaded around them, for hooks to read. Without, only what the statements need.
 */
export function stage(em: EntityManager, work: Work, isWatched: boolean, unify?: Swap): Twins {
  const stored = work.rows.filter((row) => !row.isNew).map(({ entity }) => entity);
  const linked = work.rows.flatMap((row) => row.relations.flatMap(({ link, unlink }) => link.concat(unlink)));
  const needed = new Set([...stored, ...linked.filter((entity) => !isUnsaved(entity))]);
  // A list that the patch changes is copied whole, as it takes the patch's order.
  const listed = new Set(work.rows.flatMap((row) => row.relations.flatMap(({ value }) => value ?? [])));
  const twins = new Twins(em, isWatched, (item) => needed.has(item) || listed.has(item), unify);
  for (const entity of needed) twins.add(entity);
  const presets = takePresets(twins, work.inserts);
  twins.finish();

  for (const row of work.updates) markColumns(em, twins, row);
  for (const row of work.inserts) wrap(row.entity, true).setSchema(schemaOf(em, row));
  for (const [entity, prop, targets] of presets)
    writeRelation(entity, prop.name, isToMany(prop) ? targets : targets[0]);
  stageMembers(work, twins);
  const joins = new Map<Row, Pair[]>();
  for (const pair of work.joins) addTo(joins, pair.parent, pair);
  for (const row of work.rows)
    for (const relation of row.relations)
      if (relation.value !== undefined) stageRelation(twins, row, relation, joins.get(row) ?? []);
  for (const row of work.detaches)
    writeRelation(twins.of(row.entity), (tieOf(row) as EntityProperty).name, null);
  // What goes is the work's to say: MikroORM would also delete an entity that a LINK lets go of.
  em.getUnitOfWork().getOrphanRemoveStack().clear();
  for (const row of work.inserts) {
    showTies(row, row.entity);
    em.getUnitOfWork().persist(row.entity, undefined, { cascade: false });
  }
  return twins;
}

export function showTies(row: Row, entity: object): void {
  for (const [name, value] of tiesOf(row)) if (value != null) Reflect.set(entity, name, value);
}

/** Empties the relations of new entities, which point at the caller's, and returns what to put back. */
function takePresets(twins: Twins, inserts: readonly Row[]): Preset[] {
  const presets: Preset[] = [];
  const entities = new Set(inserts.map(({ entity }) => entity));
  for (const entity of entities) {
    for (const prop of metaOf(entity).relations) {
      if (prop.embedded) {
        const { name } = outermost(metaOf(entity), prop);
        Reflect.set(entity, name, copyValue((entity as Data)[name], twins.of));
      }
      if (!isLink(prop)) continue;
      if (isToMany(prop)) collectionOf(entity, prop.name);
      const targets = related(entity, prop);
      if (targets.length === 0) continue;
      for (const target of targets) if (isUnsaved(target) && !twins.find(target)) entities.add(target);
      presets.push([entity, prop, targets.map(twins.of)]);
      if (isToMany(prop)) refill(collectionOf(entity, prop.name), []);
      else point(entity, prop, undefined);
    }
    EntityHelper.ensurePropagation(entity);
    normalizeColumns(entity);
  }
  return presets;
}

/** Takes the patch's columns out of what the fork holds to be stored, so that it finds them changed. */
function markColumns(
  em: EntityManager,
  twins: Twins,
  { entity: original, columns, before, version }: Row,
): void {
  const { entity, snapshot, given } = twins.find(original) as Twin;
  const meta = metaOf(entity);
  const loaded = wrap(original, true).__originalEntityData as Data | undefined;
  for (const column of columns) {
    if (column === meta.versionProperty) {
      // MikroORM compares its own version, and raises it.
      if (version?.property === column) writeColumn(entity, column, version.before);
      given.delete(column);
      continue;
    }
    const names = meta.properties[column]?.embeddedProps
      ? changedIn(em, twins, entity, column, before)
      : [column];
    for (const name of names) snapshot[name] = loaded?.[name];
  }
}

/** The parts of an embedded that the patch changed. The caller may have changes of its own in the others. */
function changedIn(
  em: EntityManager,
  twins: Twins,
  entity: object,
  column: string,
  before: Row['before'],
): string[] {
  const meta = metaOf(entity);
  const names = meta.props.filter((prop) => outermost(meta, prop).name === column).map(({ name }) => name);
  if (!before.has(column)) return names;
  const { snapshot } = twins.find(entity) as Twin;
  const held = (entity as Data)[column];
  (entity as Data)[column] = copyValue(before.get(column), (each) => each);
  const old: Data = em.getComparator().prepareEntity(entity);
  (entity as Data)[column] = held;
  return names.filter((name) => !Utils.equals(old[name], snapshot[name]));
}

function stageRelation(twins: Twins, row: Row, relation: RelationChange, joins: readonly Pair[]): void {
  const { property, value, link } = relation;
  const entity = twins.of(row.entity);
  const prop = relationOf(entity, property);
  if (!isToMany(prop)) {
    const target = value && twins.of(value as object);
    writeRelation(entity, property, target);
    const column = columnBeside(entity, prop);
    if (column) writeColumn(entity, column.name, target && wrap(target as object, true).getPrimaryKey());
    return;
  }
  const collection = collectionOf(entity, property);
  const joining = new Set(joins.filter((pair) => pair.property === property).map((pair) => pair.entity));
  const arrivals = holderOf(prop) === 'join' ? relation.rows.filter((child) => child.from) : [];
  for (const item of [...link, ...arrivals.map((child) => child.entity)]) {
    if (joining.has(item)) continue;
    // Another writer has made this link, or a filter hid it.
    collection.addWithoutPropagation(twins.of(item));
    collection.getSnapshot()?.push(twins.of(item));
  }
  const made = new Set(relation.rows.map((child) => child.entity));
  const items = ((value ?? []) as object[]).flatMap(
    (item) => twins.find(item)?.entity ?? (made.has(item) || joining.has(item) ? [item] : []),
  );
  const wanted = new Set(items);
  const leaving = new Set([...made, ...relation.unlink].map((item) => twins.find(item)?.entity ?? item));
  // A factory's items, and those that came from the other side, are in no `value`.
  const others = collection.getItems(false).filter((item) => !wanted.has(item) && !leaving.has(item));
  writeRelation(entity, property, items.concat(others));
}
