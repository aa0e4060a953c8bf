import { type Data, isData } from '../../model/data.js';
import { step, type Trail } from '../check/trail.js';
import { keyText, publicKey } from '../entity/keys.js';
import { stored } from '../entity/properties.js';
import type { LinkField } from '../prepare/input.js';
import type { Site } from './plan.js';
import { asList, noteOrder, writeList } from './stored-list.js';

/** Plans a field that points at existing entities. Its value has been checked. */
export function planLink(site: Site<LinkField>, value: unknown): void {
  if (!site.plan.links) return;
  if (site.field.list.length > 0) planLinks(site, value as unknown[] | null);
  else planOneLink(site, value);
}

function planOneLink(site: Site<LinkField>, id: unknown): void {
  const { plan, parent, field, trail } = site;
  const before = plan.read(parent, field);
  const after = id === null ? null : find(site, id, trail);
  if (after === undefined || after === before) return;
  if (after && isData(before) && keyOf(site, before) === keyText(id)) return;
  if (before) plan.lose('unlink', parent, trail, field.type, before);
  if (after) plan.gain('link', parent, trail, field.type, after);
  if (before || after) plan.write(parent, field, before, after);
  else plan.set(parent, field, before, after);
}

function planLinks(site: Site<LinkField>, ids: readonly unknown[] | null): void {
  const { plan, parent, field, trail } = site;
  const before = plan.readLoaded(parent, field);
  const linked = asList(site, before);
  const indexByKey = new Map(linked.map((entity, index) => [entity && keyOf(site, entity), index]));
  const indexes = (ids ?? []).map((id) => indexByKey.get(keyText(id)) ?? -1);
  const start = plan.changes.length;

  const staying = new Set(indexes);
  for (const [index, entity] of linked.entries()) {
    if (entity && !staying.has(index)) plan.lose('unlink', parent, trail, field.type, entity);
  }
  const after = indexes.map((index, at) => {
    const entity = find(site, ids?.[at], step(trail, at));
    if (index !== -1) return linked[index];
    if (entity) plan.gain('link', parent, step(trail, at), field.type, entity);
    return entity;
  });
  noteOrder(site, indexes, before, after);
  writeList(site, before, ids && after, plan.changes.length > start);
}

function find({ plan, field }: Site<LinkField>, id: unknown, trail: Trail): Data | undefined {
  const entity = plan.links?.get(field.type)?.get(keyText(id) as string);
  if (!entity) plan.report('NOT_FOUND', trail, `No ${field.type} with this ID was found.`);
  return entity;
}

function keyOf({ plan, field: { key, type } }: Site<LinkField>, entity: Data): string | undefined {
  return publicKey(stored(entity, key), type, key, plan.options);
}
