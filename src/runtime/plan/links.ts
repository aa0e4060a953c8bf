import { type Data, isData } from '../../model/data.js';
import { step, type Trail, toPath } from '../check/trail.js';
import { keyText, publicKey } from '../entity/keys.js';
import { stored } from '../entity/properties.js';
import type { Field } from '../prepare/input.js';
import type { Plan, Target } from './plan.js';
import { asList, noteOrder, writeList } from './stored-list.js';

/** Plans a field that points at existing entities. Its value has been checked. */
export function planLink(plan: Plan, parent: Target, field: Field, value: unknown): void {
  if (!plan.links) return;
  const trail = step(parent.trail, field.name);
  if (field.list.length > 0) planLinks(plan, parent, field, value as unknown[] | null, trail);
  else planOneLink(plan, parent, field, value, trail);
}

function planOneLink(plan: Plan, parent: Target, field: Field, id: unknown, trail: Trail): void {
  const before = plan.read(parent, field);
  const after = id === null ? null : find(plan, field, id, trail);
  if (after === undefined || after === before) return;
  if (after && isData(before) && keyOf(plan, field, before) === keyText(id)) return;
  if (before) plan.change('unlink', toPath(trail), field.type, parent, before, undefined);
  if (after) plan.change('link', toPath(trail), field.type, parent, undefined, after);
  if (before || after) plan.write(parent, field, before, after);
  else plan.set(parent, field, before, after);
}

function planLinks(
  plan: Plan,
  parent: Target,
  field: Field,
  ids: readonly unknown[] | null,
  trail: Trail,
): void {
  const before = plan.readLoaded(parent, field);
  const linked = asList(parent, field, before);
  const indexByKey = new Map(linked.map((entity, index) => [entity && keyOf(plan, field, entity), index]));
  const indexes = (ids ?? []).map((id) => indexByKey.get(keyText(id)) ?? -1);
  const start = plan.changes.length;

  const staying = new Set(indexes);
  for (const [index, entity] of linked.entries()) {
    if (entity && !staying.has(index))
      plan.change('unlink', toPath(trail), field.type, parent, entity, undefined);
  }
  const after = indexes.map((index, at) => {
    const entity = find(plan, field, ids?.[at], step(trail, at));
    if (index !== -1) return linked[index];
    if (entity) plan.change('link', toPath(step(trail, at)), field.type, parent, undefined, entity);
    return entity;
  });
  noteOrder(plan, parent, trail, indexes, before, after);
  writeList(plan, parent, field, before, ids && after, plan.changes.length > start);
}

function find(plan: Plan, field: Field, id: unknown, trail: Trail): Data | undefined {
  const entity = plan.links?.get(field.type)?.get(keyText(id) as string);
  if (!entity) plan.report('NOT_FOUND', trail, `No ${field.type} with this ID was found.`);
  return entity;
}

function keyOf({ options }: Plan, { key, type }: Field, entity: Data): string | undefined {
  return key && publicKey(stored(entity, key), type, key, options);
}
