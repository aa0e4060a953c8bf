import type { Data } from '../../model/data.js';
import { itemsOf, refuseBoth } from '../check/groups.js';
import { step } from '../check/trail.js';
import { isBareKey, isPromise } from '../entity/loaded.js';
import { given } from '../entity/properties.js';
import type { Field, LinkField } from '../prepare/input.js';
import { type Site, siteOf } from './plan.js';
import { type Link, type Name, Removals, StoredLinks } from './stored-links.js';
import { asList, type Children, noteOrder, writeList } from './stored-list.js';

/** Plans a field that points at existing entities. Its value has been checked. */
export function planLink(site: Site<LinkField>, value: unknown): void {
  if (site.field.list.length > 0) planLinks(site, [site.field]);
  else if (site.plan.links && site.plan.fetched?.has(site) !== false) planOneLink(site, value);
}

function planOneLink(site: Site<LinkField>, id: unknown): void {
  const { plan, parent, field, trail } = site;
  const held = plan.read(parent, field);
  const before = isPromise(held) ? undefined : held;
  const link = id === null ? undefined : new StoredLinks(site, [before]).resolve({ field, id, trail });
  const after = link ? link.entity : null;
  if (after === undefined || after === before || link?.index === 0) return;
  if (before != null) plan.lose('unlink', parent, trail, field.type, before);
  if (link) plan.gain(link.isMade ? 'create' : 'link', parent, trail, field.type, after);
  if (before != null || after) plan.write(parent, field, before, after);
  else plan.set(parent, field, before, after);
}

/** Plans a list of links from the checked fields that set it, remove from it and add to it, in that order. */
export function planLinks(site: Site<LinkField>, sent: readonly LinkField[]): void {
  const { plan, parent } = site;
  if (!plan.links || plan.fetched?.has(site) === false) return;
  const before = plan.readLoaded(parent, site.field);
  const linked = Array.from(asList(site, before));
  const stored = new StoredLinks(site, linked);
  const namesBy = (op: Field['op']): Name[] =>
    sent.flatMap((field) => {
      const trail = step(parent.trail, field.name);
      return field.op === op
        ? itemsOf(parent.value, field).map((id, index) => ({ field, id, trail: step(trail, index) }))
        : [];
    });
  const set = sent.find(({ op }) => op === 'SET');
  const removals = new Removals(site, namesBy('REMOVE'));

  const links = (
    set
      ? namesBy('SET')
          .filter((name) => !removals.names(name))
          .map((name) => stored.resolve(name))
      : linked.map((entity, index): Link => ({ entity, index }))
  ).filter(({ entity }) => !removals.of(entity));
  const present = new Set(links.map((link) => stored.identityOf(link)));
  for (const name of namesBy('ADD')) {
    // That is reported already, and nothing is to be made for it.
    if (removals.names(name)) continue;
    const link = stored.resolve(name);
    const removal = removals.of(link.entity);
    if (removal) refuseBoth(plan, removal.trail);
    if (!present.has(stored.identityOf(link))) links.push(link);
    present.add(stored.identityOf(link));
  }

  const start = plan.changes.length;
  const setSite = set ? siteOf(plan, parent, set) : site;
  for (const [index, entity] of linked.entries()) {
    const identity = stored.identityOf({ entity, index });
    if (entity == null || present.has(identity)) continue;
    present.add(identity);
    plan.lose('unlink', parent, (removals.of(entity) ?? setSite).trail, site.field.type, entity);
  }
  for (const { entity, index, name, isMade } of links)
    if (entity && name && index === -1)
      plan.gain(isMade ? 'create' : 'link', parent, name.trail, site.field.type, entity);
  const kept = links.map(({ entity, index }) => (index === -1 ? entity : linked[index])) as Children;
  if (set)
    noteOrder(
      setSite,
      links.map(({ index }) => index),
      before,
      kept,
    );
  const isRecorded = plan.changes.length > start;
  // A list of bare keys that changes gets the entities that were loaded. Mongoose turns them back into keys.
  const after =
    isRecorded && !parent.paths
      ? kept.map((each, at) => (isBareKey(each, [site.field.key]) ? (links[at]?.entity as Data) : each))
      : kept;
  const isNull = (set ? given(parent.value, set) : before) === null && after.length === 0;
  if (set || isRecorded) writeList(setSite, before, isNull ? null : after, isRecorded);
}
