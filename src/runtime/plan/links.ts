import type { Data } from '../../model/data.js';
import { step, type Trail } from '../check/trail.js';
import { keyText } from '../entity/key-text.js';
import { publicKey } from '../entity/keys.js';
import { isBareKey, isPromise } from '../entity/loaded.js';
import { stored } from '../entity/properties.js';
import type { LinkField } from '../prepare/input.js';
import type { Site } from './plan.js';
import { refuseUnloaded } from './refusals.js';
import { asList, noteOrder, writeList } from './stored-list.js';

/** Plans a field that points at existing entities. Its value has been checked. */
export function planLink(site: Site<LinkField>, value: unknown): void {
  if (!site.plan.links) return;
  if (site.field.list.length > 0) planLinks(site, value as unknown[] | null);
  else planOneLink(site, value);
}

function planOneLink(site: Site<LinkField>, id: unknown): void {
  const { plan, parent, field, trail } = site;
  const held = plan.read(parent, field);
  const before = isPromise(held) ? undefined : held;
  const after = id === null ? null : find(site, id, trail);
  if (after === undefined || after === before) return;
  if (after && before != null && keyOf(site, before) === keyText(id)) return;
  if (before != null) plan.lose('unlink', parent, trail, field.type, before);
  if (after) plan.gain('link', parent, trail, field.type, after);
  if (before != null || after) plan.write(parent, field, before, after);
  else plan.set(parent, field, before, after);
}

function planLinks(site: Site<LinkField>, ids: readonly unknown[] | null): void {
  const { plan, parent, field, trail } = site;
  const before = plan.readLoaded(parent, field);
  const linked = asList(site, before);
  const keys = Array.from(linked, (entity) => (entity == null ? undefined : keyOf(site, entity)));
  const indexByKey = new Map(keys.map((key, index) => [key, index]));
  const wanted = (ids ?? []).map(keyText);
  const indexes = wanted.map((key) => indexByKey.get(key) ?? -1);
  const start = plan.changes.length;

  const staying = new Set(wanted);
  for (const [index, key] of keys.entries()) {
    const isRepeat = key !== undefined && indexByKey.get(key) !== index;
    if (linked[index] != null && !staying.has(key) && !isRepeat)
      plan.lose('unlink', parent, trail, field.type, linked[index]);
  }
  const found = indexes.map((index, at) => {
    const entity = find(site, ids?.[at], step(trail, at));
    if (entity && index === -1) plan.gain('link', parent, step(trail, at), field.type, entity);
    return entity;
  });
  const kept = indexes.map((index, at) => (index === -1 ? found[at] : linked[index]));
  noteOrder(site, indexes, before, kept);
  const isRecorded = plan.changes.length > start;
  // A list of bare keys that changes becomes one of entities, not a mix. Mongoose turns them back into keys.
  const after =
    isRecorded && !parent.paths
      ? kept.map((each, at) => (isBareKey(each, [field.key]) ? found[at] : each))
      : kept;
  writeList(site, before, ids && after, isRecorded);
}

function find({ plan, field }: Site<LinkField>, id: unknown, trail: Trail): Data | undefined {
  const entity = plan.links?.get(field.type)?.get(keyText(id) as string);
  if (!entity) plan.report('NOT_FOUND', trail, `No ${field.type} with this ID was found.`);
  return entity;
}

/** The ID of a linked entity, for which its bare key may stand. */
function keyOf({ plan, parent, field }: Site<LinkField>, linked: unknown): string | undefined {
  const { key, type } = field;
  if (isPromise(linked)) refuseUnloaded(parent, field, 'It holds promises. Await them.');
  return publicKey(isBareKey(linked, [key]) ? linked : stored(linked as Data, key), type, key, plan.options);
}
