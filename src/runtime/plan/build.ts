import { type Data, entryOf, isData } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import { notFound } from '../api/messages.js';
import { checkItem } from '../check/check.js';
import { type Item, refuse } from '../check/items.js';
import { step } from '../check/trail.js';
import { givenPart, keyTrail, publicKey } from '../entity/keys.js';
import { markMember } from '../entity/members.js';
import { given, readProperty, stored } from '../entity/properties.js';
import { allows, type Input } from '../prepare/input.js';
import { planObject } from './fields.js';
import type { Plan, Site, Target } from './plan.js';

/** Plans a new child entity, if the field allows it. */
export function createEntity(site: Site, item: Item): Data | undefined {
  const { plan, field } = site;
  const { member, key, trail } = item;
  if (key === undefined) {
    if (allows(field, member, 'CREATE')) return buildChild(site, item).entity;
    refuse(plan, 'created', member, trail);
  } else if (allows(field, member, 'UPSERT')) return buildChild(site, item).entity;
  else plan.report('NOT_FOUND', keyTrail(member.input, trail), notFound(member.type));
  checkItem(plan, item);
  return undefined;
}

export function buildChild(site: Site, item: Item): Target {
  return build(site.plan, site, site.field.input, item);
}

/** Makes a new, complete object. `input` is the item's input, or the union that it is a member of. */
export function build(plan: Plan, site: Site | undefined, input: Input, item: Item): Target {
  const parent = site?.parent;
  const { member, value, trail } = item;
  const entity = blank(plan, member.type, site);
  const target = plan.target(site, member.input, entity, 'new', trail);
  if (member.discriminator) entity[member.discriminator] = member.tag;
  if (member.input.version) entity[member.input.version.property] = 1;
  setKey(plan, target, value);
  if (!parent || member.isEntity) plan.gain('create', parent ?? target, trail, member.type, entity);
  planObject(plan, target, value);
  complete(plan, target, value);
  if (input.isUnion) markMember(input, member, entity, plan.options);
  return target;
}

function blank({ options }: Plan, type: string, site: Site | undefined): Data {
  const factory = entryOf(options.create, type);
  const object: unknown = factory
    ? factory()
    : (options.adapter?.create?.(type, site?.parent, site?.field.property) ?? {});
  if (isData(object) && typeof readProperty(object, 'then') !== 'function') return object;
  throw new TypeError(
    `create.${type} must return a new object at once, not ${isData(object) ? 'a promise' : String(object)}.`,
  );
}

function setKey(plan: Plan, target: Target, value: Data): void {
  const { input, entity, parent, trail } = target;
  for (const part of input.key) {
    const text = givenPart(part, value);
    // UPSERT asks for the client's key in so many words. A root has no such setting, so @readonly decides.
    if (text === undefined || !(parent || part.isWritten)) continue;
    entity[part.property] = given(value, part);
    plan.keyed?.add(target);
    if (publicKey(given(value, part), input.type, part, plan.options) !== text) {
      plan.report(
        'NOT_ALLOWED',
        step(trail, part.name),
        `The server chooses the key of a new ${input.type}. Leave it out.`,
      );
    }
  }
}

function complete(plan: Plan, target: Target, value: Data): void {
  const { input, entity, trail } = target;
  const isOurs = (property: string): boolean => {
    const storage = plan.storageOf(target, property);
    return storage === 'column' || storage === 'relation';
  };
  // Reflect.set leaves a getter without a setter alone.
  const start = (property: string, empty: null | []): void => {
    if (readProperty(entity, property) === undefined && isOurs(property))
      Reflect.set(entity, property, empty);
  };
  for (const field of input.fields) {
    if (!field.isWritten || identifies(field.kind) || given(value, field) !== undefined) continue;
    const current = stored(entity, field);
    if (current != null || input.required.includes(field) || !isOurs(field.property)) continue;
    if (input.isOneOf) continue;
    if (!field.nonNull) Reflect.set(entity, field.property, null);
    else if (field.list.length > 0) Reflect.set(entity, field.property, []);
    else plan.report('MISSING_FIELD', step(trail, field.name), `A new ${input.type} needs "${field.name}".`);
  }
  for (const property of input.nulls) start(property, null);
  for (const property of input.lists) start(property, []);
}
