import type { Data } from '../../model/data.js';
import type { RelationChange, Row } from '../api/adapter.js';
import type { Path } from '../api/patch-error.js';
import { pathTo, toPath } from '../check/trail.js';
import { keyText } from '../entity/key-text.js';
import { keyTrail } from '../entity/keys.js';
import { given, stored } from '../entity/properties.js';
import type { Plan } from '../plan/plan.js';
import { refuseUnknownRelation } from '../plan/refusals.js';
import type { Target } from '../plan/target.js';
import { isRelation } from '../prepare/input.js';

interface OpenRow extends Row {
  readonly columns: string[];
  readonly before: Map<string, unknown>;
  readonly relations: OpenRelation[];
}

interface OpenRelation extends RelationChange {
  value: unknown;
  readonly rows: Row[];
  link: object[];
  unlink: object[];
}

/** Sorts a plan by the rows that it changes. Call it before the plan is written. */
export function toRows(plan: Plan): Row {
  const rows = new Map<Target, OpenRow>();
  const shared = new Set(plan.made?.values());

  function rowOf(
    target: Target,
    op: Row['op'] = target.isNew ? 'create' : target.from ? 'move' : 'update',
  ): OpenRow {
    let row = rows.get(target);
    if (row) return row;
    const { type, entity, isNew, property, input, trail, from } = target;
    if (target.parent && input.key.length === 0) refuseValue(target.parent, property as string);
    const parent = target.parent && rowOf(target.parent);
    const field = op === 'create' ? undefined : input.version;
    const version = field && {
      property: field.property,
      before: stored(entity, field) ?? null,
      path: pathTo(trail, field.name),
    };
    row = {
      op,
      type,
      entity,
      isNew,
      parent,
      property,
      from: from?.parent && { parent: rowOf(from.parent), property: from.property as string },
      path: toPath(trail),
      paths: pathsIn(target),
      keyPath: toPath(keyTrail(input, trail, target.value)),
      key: input.keyProperties.slice(),
      isKeyGiven: plan.keyed?.has(target) ?? false,
      isShared: shared.has(target),
      columns: [],
      before: new Map(),
      version,
      relations: [],
    };
    rows.set(target, row);
    if (parent) relationOf(plan, parent, property as string).rows.push(row);
    return row;
  }

  function noteColumn(start: Target, written: string, before: unknown): void {
    // What has no row of its own is part of a column of the nearest row above it.
    let target = start;
    let property = written;
    while (!target.isRow) [target, property] = [target.parent as Target, target.property as string];
    if (plan.storageOf(target, property) === 'none') refuseUnknownRelation(target, property);
    const row = rowOf(target);
    if (row.op !== 'update' && row.op !== 'move') return;
    if (!row.columns.includes(property)) row.columns.push(property);
    if (target === start) row.before.set(property, before);
  }

  for (const target of plan.removed ?? []) if (target.isRow) rowOf(target, 'remove');
  const touched = plan.touched?.filter((target) => target.isRow) ?? [];
  for (const isNew of [false, true]) for (const target of touched) if (target.isNew === isNew) rowOf(target);
  for (const { target, field, before, after } of plan.writes) {
    if (plan.storageOf(target, field.property) !== 'relation') {
      noteColumn(target, field.property, before);
      continue;
    }
    if (!isRelation(field)) refuseValue(target, field.property);
    const relation = relationOf(plan, rowOf(target), field.property);
    if (!relation.isPartial) relation.value = after;
    if (field.kind !== 'link') continue;
    // Two requests that make the same entities in the same order cannot deadlock.
    relation.rows.sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
    relation.link = without(after, [before, relation.rows.map(({ entity }) => entity)].flat());
    relation.unlink = without(before, after);
  }
  return rowOf(plan.root as Target);
}

function pathsIn({ input, value, trail }: Target): Map<string, Path> {
  const paths = new Map<string, Path>();
  // The input has only the name of what createMissing makes.
  if (input.fields.length === 0) for (const { property } of input.key) paths.set(property, toPath(trail));
  for (const field of input.fields) {
    if ((field.isWritten || field.kind === 'key') && given(value, field) !== undefined)
      paths.set(field.property, pathTo(trail, field.name));
  }
  return paths;
}

function nameOf({ entity, key: [by = ''] }: Row): string {
  return keyText((entity as Data)[by]) ?? '';
}

function relationOf(plan: Plan, { entity, relations }: OpenRow, property: string): OpenRelation {
  const known = relations.find((relation) => relation.property === property);
  if (known) return known;
  const isPartial = plan.fetched?.partOf(entity, property) !== undefined;
  const relation = { property, value: undefined, isPartial, rows: [], link: [], unlink: [] };
  relations.push(relation);
  return relation;
}

function without(entities: unknown, others: unknown): object[] {
  const excluded = new Set([others].flat());
  return [entities].flat().filter((entity): entity is object => entity != null && !excluded.has(entity));
}

function refuseValue({ type }: Target, property: string): never {
  throw new TypeError(
    `"${type}.${property}" is a relation in the store, but the input treats it as a value. Give its type a key (an id field, or key: […]) and a child config.`,
  );
}
