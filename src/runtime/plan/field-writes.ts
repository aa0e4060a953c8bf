import { identifies } from '../../model/model.js';
import type { FieldWrite } from '../api/options.js';
import { type Item, openItem } from '../check/items.js';
import { pathTo, step, type Trail, toPath } from '../check/trail.js';
import { tolerantWalk } from '../check/walk.js';
import { isLoadedAs } from '../entity/loaded.js';
import { findMember } from '../entity/members.js';
import { given, isSent, stored } from '../entity/properties.js';
import { type ChildField, type Field, type Input, isOpen, isReplaced } from '../prepare/input.js';
import type { Site } from './plan.js';
import type { Target } from './target.js';

export function fieldWrite(target: Target, field: Field, value: unknown): FieldWrite {
  return {
    type: target.type,
    field: field.source,
    path: pathTo(target.trail, field.name),
    value,
    isNew: isInNewEntity(target),
  };
}

/** A value that replaces another is a new object, but a guard that lets new entities pass must not let that. */
function isInNewEntity({ input, parent, isNew }: Target): boolean {
  return input.key.length > 0 || !parent ? isNew : isInNewEntity(parent);
}

function holdsData(field: Field): boolean {
  return field.isWritten && field.kind !== 'remove' && !identifies(field.kind);
}

/** Notes the fields that the input gives for an object. */
export function noteSent(writes: FieldWrite[], target: Target): void {
  const { input, value } = target;
  for (const name of Object.keys(value)) {
    const field = input.byName.get(name);
    if (field && holdsData(field) && isSent(value, field))
      writes.push(fieldWrite(target, field, value[name]));
  }
}

/** Notes the fields that go with a stored value which `sent` clears, or replaces without them. */
export function noteDropped(writes: FieldWrite[], site: Site, sent: unknown): void {
  const { plan, parent } = site;
  const isNew = isInNewEntity(parent);
  const noted = new Set<string>();
  // What is wrong with the input is reported by the planner.
  const walk = tolerantWalk(plan.limits);

  function opened(input: Input, value: unknown, trail: Trail): Item[] {
    if (Array.isArray(value)) return value.flatMap((each, index) => opened(input, each, step(trail, index)));
    const item = value == null ? undefined : openItem(walk, input, value, trail);
    return item && !item.member.isEntity ? [item] : [];
  }

  /** `unknown` holds the types that were gone into without a stored object, which ends a cycle of types. */
  function visit(
    { input }: ChildField,
    old: unknown,
    value: unknown,
    trail: Trail,
    unknown: readonly Input[],
  ): void {
    if (old === null || unknown.includes(input)) return;
    plan.enter(trail);
    const items = opened(input, value, trail);
    const olds =
      old === undefined ? [] : [old].flat(Number.POSITIVE_INFINITY).filter((each) => isLoadedAs(input, each));
    const values = olds.flatMap((object) => {
      const member = findMember(input, object, plan.options);
      return member?.isEntity ? [] : [{ object, members: member ? [member] : input.members }];
    });
    // What is not loaded may be anything: more items than are sent, and of any member.
    const count =
      old === undefined ? items.length + (Array.isArray(value) || items.length === 0 ? 1 : 0) : values.length;
    for (let index = 0; index < count; index++) {
      const { object, members = input.members } = values[index] ?? {};
      for (const member of members.filter(isOpen).filter(({ isEntity }) => !isEntity)) {
        const item = items[index]?.member === member ? items[index] : undefined;
        for (const field of member.input.fields.filter(holdsData)) {
          const kept = item && (field.group ?? [field]).find((each) => isSent(item.value, each));
          const at = step(item?.trail ?? trail, field.name);
          const id = `${member.type} ${field.source} ${toPath(item?.trail ?? trail)}`;
          if (!kept && !noted.has(id))
            writes.push({ type: member.type, field: field.source, path: toPath(at), value: null, isNew });
          noted.add(id);
          if (field.kind === 'child')
            visit(
              field,
              object && stored(object, field),
              item && kept && given(item.value, kept),
              at,
              object ? unknown : [...unknown, input],
            );
        }
      }
    }
  }

  const { field, trail } = site;
  const old = plan.read(parent, field);
  if (sent !== null && field.list.length > 0 && field.input.holdsEntities && !field.replace) return;
  if (sent !== null && field.list.length === 0) {
    const item = openItem(walk, field.input, sent, trail);
    const isSame =
      isLoadedAs(field.input, old) &&
      (findMember(field.input, old, plan.options) ?? item?.member) === item?.member;
    if (!item || (isSame && !isReplaced(field, item.member))) return;
  }
  visit(field, old, sent, trail, []);
}
