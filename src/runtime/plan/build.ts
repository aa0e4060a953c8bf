import { type Data, entryOf, isData } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import { notFound } from '../api/messages.js';
import { checkItem } from '../check/check.js';
import { type Item, refuse } from '../check/items.js';
import { step, toPath } from '../check/trail.js';
import { copyJson } from '../entity/json.js';
import { givenPart, keyTrail, publicKey } from '../entity/keys.js';
import { isPromise } from '../entity/loaded.js';
import { findMember } from '../entity/members.js';
import { isCastable, keyProperty } from '../entity/mongoose.js';
import { given, isSent, readProperty, sentAs, stored } from '../entity/properties.js';
import { firstVersion } from '../entity/versions.js';
import { allows, type Field, type Input, type LinkField, type OpenMember } from '../prepare/input.js';
import { fieldWrite } from './field-writes.js';
import { planObject } from './fields.js';
import type { Plan, Site } from './plan.js';
import { refuseCast } from './refusals.js';
import { planServerWrites } from './server-writes.js';
import type { Name } from './stored-links.js';
import type { Target } from './target.js';

/** Plans a new child entity, if the field allows it. */
export function createEntity(site: Site, item: Item): Data | undefined {
  const { plan, field } = site;
  const { member, key, trail } = item;
  if (key === undefined) {
    if (allows(field, member, 'CREATE')) return buildChild(site, item).entity;
    refuse(plan, 'created', member, trail);
  } else if (allows(field, member, 'UPSERT')) return buildChild(site, item).entity;
  else plan.report('NOT_FOUND', keyTrail(member.input, trail, item.value), notFound(member.type));
  checkItem(plan, item);
  return undefined;
}

export function buildChild(site: Site, item: Item): Target {
  return build(site.plan, site, site.field.input, item);
}

/** Makes a new, complete object. `input` is the item's input, or the union that it is a member of. */
export function build(plan: Plan, site: Site | undefined, input: Input, item: Item): Target {
  const parent = site?.parent;
  const { member, trail } = item;
  const entity = blank(plan, member.type, site);
  if (member.discriminator) plan.stage(entity, member.discriminator, member.tag);
  const target = plan.target(site, item, entity, 'new');
  const { version } = member.input;
  if (version) plan.stage(entity, version.property, firstVersion(version, stored(entity, version)));
  setKey(plan, target);
  if (!site) planServerWrites(plan, target);
  if (!parent || member.isEntity) plan.gain('create', parent ?? target, trail, member.type, entity);
  planObject(plan, target);
  complete(plan, target);
  // So that it can be told later.
  if (input.isUnion && !member.discriminator && findMember(input, entity, plan.options) !== member)
    plan.stage(entity, '__typename', member.type);
  return target;
}

/** Makes an entity that a link names and `load` did not find. */
export function buildLinked(site: Site<LinkField>, input: Input, { id, trail }: Name): Target {
  const { plan } = site;
  const [{ name, property }] = input.key as [Field];
  const entity = blank(plan, input.type, site);
  const target = plan.target(
    site,
    { member: input.members[0] as OpenMember, value: { [name]: id }, trail },
    entity,
    'new',
  );
  plan.stage(entity, property, copyJson(id));
  plan.fieldWrites?.push({ type: input.type, field: name, path: toPath(trail), value: id, isNew: true });
  complete(plan, target);
  plan.keyed?.add(target);
  plan.touched?.push(target);
  return target;
}

function blank({ options }: Plan, type: string, site: Site<Field> | undefined): Data {
  const factory = entryOf(options.create, type);
  const object: unknown = factory
    ? factory()
    : (options.adapter?.create?.(type, site?.parent, site?.field.property) ?? {});
  if (isData(object) && !isPromise(object)) return object;
  throw new TypeError(
    `create.${type} must return a new object at once, not ${isData(object) ? 'a promise' : String(object)}.`,
  );
}

function setKey(plan: Plan, target: Target): void {
  const { input, entity, parent, value, trail, paths } = target;
  for (const key of input.key) {
    const part = sentAs(value, key);
    const text = givenPart(part, value);
    // UPSERT asks for the client's key in so many words. A root has no such setting, so @readonly decides.
    if (text === undefined || !(parent || part.isWritten)) continue;
    const property = paths ? keyProperty(paths, part.property) : part.property;
    if (paths && !isCastable(paths, property, given(value, part))) refuseCast(plan, target, part);
    plan.stage(entity, property, given(value, part));
    plan.keyed?.add(target);
    plan.fieldWrites?.push(fieldWrite(target, part, given(value, part)));
    if (publicKey(given(value, part), input.type, part, plan.options) !== text) {
      plan.report(
        'NOT_ALLOWED',
        step(trail, part.name),
        `The server chooses the key of a new ${input.type}. Leave it out.`,
      );
    }
  }
}

function complete(plan: Plan, target: Target): void {
  const { input, entity, value, trail } = target;
  const isOurs = (property: string): boolean => {
    const storage = plan.storageOf(target, property);
    return storage === 'column' || storage === 'relation';
  };
  const start = (property: string, empty: null | []): void => {
    if (readProperty(entity, property) === undefined && isOurs(property))
      plan.stage(entity, property, empty, true);
  };
  for (const field of input.fields) {
    if (!field.isWritten || identifies(field.kind) || isSent(value, field)) continue;
    // Fields that write one source field count as one, and the lists that they start are empty.
    if (
      field.group &&
      (field !== (field.group.find(({ op }) => op === 'SET') ?? field.group[0]) ||
        isSent(value, sentAs(value, field)))
    )
      continue;
    const current = stored(entity, field);
    if (current != null || input.required.includes(field) || !isOurs(field.property)) continue;
    if (input.isOneOf) continue;
    if (!field.nonNull && field.op === 'SET') plan.stage(entity, field.property, null, true);
    else if (field.list.length > 0) plan.stage(entity, field.property, [], true);
    else plan.report('MISSING_FIELD', step(trail, field.name), `A new ${input.type} needs "${field.name}".`);
  }
  for (const property of input.nulls) start(property, null);
  for (const property of input.lists) start(property, []);
}
