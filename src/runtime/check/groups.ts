import type { Data } from '../../model/data.js';
import { keyText } from '../entity/key-text.js';
import { given, isSent } from '../entity/properties.js';
import { ScalarSet } from '../entity/scalar-set.js';
import type { Field, Input } from '../prepare/input.js';
import { step, type Trail } from './trail.js';
import type { Walk } from './walk.js';

/** Checks what several fields that write one source field say together. */
export function checkGroups(walk: Walk, { groups }: Input, value: Data, trail: Trail): void {
  for (const group of groups) {
    const sent = group.filter((field) => isSent(value, field));
    const [first, ...others] = sent.filter(({ op }) => op === 'SET');
    for (const { name } of others)
      walk.report(
        'INVALID_VALUE',
        step(trail, name),
        `"${first?.name}" and "${name}" set the same thing. Give one of them.`,
      );
    for (const removal of sent.filter(({ op }) => op === 'REMOVE')) {
      const adding = sent.filter((field) => field.op === 'ADD' && namingOf(field) === namingOf(removal));
      const isAdded = matcher(
        removal,
        adding.flatMap((field) => itemsOf(value, field)),
      );
      for (const [index, item] of itemsOf(value, removal).entries())
        if (isAdded(item)) refuseBoth(walk, step(step(trail, removal.name), index));
    }
  }
}

export function refuseBoth(walk: Walk, trail: Trail): void {
  walk.report('DUPLICATE_KEY', trail, 'The input both adds and removes this item. Give it once.');
}

export function itemsOf(value: Data, field: Field): readonly unknown[] {
  const list = given(value, field);
  return Array.isArray(list) ? list : [];
}

/** Links that are named the same way are loaded together, and their names can be compared. */
export function namingOf(field: Field): string {
  if (field.kind !== 'link') return '';
  return field.by ? `${field.type} ${field.by.property}` : field.type;
}

function matcher(field: Field, items: readonly unknown[]): (item: unknown) => boolean {
  if (field.kind === 'link') {
    const names = new Set(items.map(keyText));
    return (item) => names.has(keyText(item));
  }
  const scalars = new ScalarSet(field, items);
  return (item) => scalars.has(item);
}
