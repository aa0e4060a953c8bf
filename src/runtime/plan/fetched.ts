import type { Data } from '../../model/data.js';
import type { Keys } from '../api/adapter.js';
import { itemsOf } from '../check/groups.js';
import { readItems } from '../check/items.js';
import { ROOT } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { keyText } from '../entity/key-text.js';
import { given, isSent, readProperty, sentAs } from '../entity/properties.js';
import { type Field, isOpen, isRelation, type LinkField } from '../prepare/input.js';
import { type Plan, type Site, siteOf } from './plan.js';
import type { Target } from './target.js';

/** A relation that a plan could not go into yet. */
export interface Need {
  readonly parent: Target;
  readonly property: string;
  /** Absent for all of it. */
  readonly only: Keys | undefined;
}

interface Part {
  readonly children: object[];
  /** The keys that were asked for. */
  readonly asked: Set<string>;
}

/**
 * What `update` has read of each relation. A plan asks before it goes into one, and is made again once
 * its needs are met, so the planner alone says what a patch needs. Lists that are read in part stay here, off the entities.
 */
export class Fetched {
  needs: Need[] = [];
  private readonly relations = new Map<object, Map<string, Part | 'whole'>>();

  constructor(private readonly isValidated: (type: string) => boolean) {}

  /** Whether enough of a relation has been read to plan a field. If not, that is noted as a need. */
  has({ plan, parent, field }: Site<Field>, isAllNeeded = false): boolean {
    const { property } = field;
    if (parent.isNew || plan.storageOf(parent, property) !== 'relation') return true;
    const known = this.relations.get(parent.entity)?.get(property);
    if (known === 'whole') return true;
    const named = isAllNeeded || this.isSeen(parent) ? undefined : namedChildren(plan, parent, field);
    if (!named) {
      this.needs.push({ parent, property, only: undefined });
      return false;
    }
    const part = known ?? this.start(parent.entity, property);
    const count = this.needs.length;
    for (const { properties, values } of named) {
      const missing = values.filter((key) => !part.asked.has(textOf(properties, key)));
      if (missing.length > 0) this.needs.push({ parent, property, only: { properties, values: missing } });
    }
    return this.needs.length === count;
  }

  /** A validator sees every relation of its object that the input has a field for, named or not. */
  needForValidators(plan: Plan): void {
    for (const target of plan.touched ?? []) {
      if (!this.isValidated(target.type)) continue;
      for (const field of target.input.fields)
        if (field.isWritten && isRelation(field)) this.has(siteOf(plan, target, field), true);
    }
  }

  partOf(entity: object, property: string): readonly object[] | undefined {
    const known = this.relations.get(entity)?.get(property);
    return known === 'whole' ? undefined : known?.children;
  }

  /** Takes in what was read for a need. */
  meet({ parent, property, only }: Need, children: readonly object[]): void {
    const part = this.relations.get(parent.entity)?.get(property);
    if (!only) this.relationsOf(parent.entity).set(property, 'whole');
    else if (part && part !== 'whole') {
      const keyOf = (child: object): string =>
        textOf(
          only.properties,
          only.properties.map((name) => readProperty(child as Data, name)),
        );
      const had = new Set(part.children.map(keyOf));
      for (const key of only.values) part.asked.add(textOf(only.properties, key));
      for (const child of children) if (!had.has(keyOf(child))) part.children.push(child);
    }
  }

  private isSeen(target: Target | undefined): boolean {
    return target !== undefined && (this.isValidated(target.type) || this.isSeen(target.parent));
  }

  private start(entity: object, property: string): Part {
    const part = { children: [], asked: new Set<string>() };
    this.relationsOf(entity).set(property, part);
    return part;
  }

  private relationsOf(entity: object): Map<string, Part | 'whole'> {
    const relations = this.relations.get(entity) ?? new Map();
    this.relations.set(entity, relations);
    return relations;
  }
}

function textOf(properties: readonly string[], key: readonly unknown[]): string {
  return JSON.stringify([properties, key.map(keyText)]);
}

/** The keys of the children that an input names in a list; `undefined` if the result depends on the others too. */
function namedChildren(plan: Plan, { value }: Target, field: Field): Keys[] | undefined {
  const { encodeKey } = plan.options;
  if (field.list.length === 0) return undefined;
  if (field.kind === 'link') {
    const sent = (field.group ?? [field]).filter((each) => isSent(value, each)) as LinkField[];
    if (sent.some(({ op, by }) => op === 'SET' || (encodeKey && !by))) return undefined;
    return sent.map((each) => ({
      properties: [(each.by ?? each.key).property],
      values: itemsOf(value, each).map((id) => [id]),
    }));
  }
  if (field.kind !== 'child' || field.replace || field.position || encodeKey || given(value, field) === null)
    return undefined;
  const { items } = readItems(new Walk(plan.limits), field, itemsOf(value, field), ROOT);
  return field.input.members.filter(isOpen).map(({ input }) => ({
    properties: input.keyProperties,
    values: items
      .filter((item) => item.label !== undefined && item.member.input === input)
      .map((item) => input.key.map((part) => given(item.value, sentAs(item.value, part)))),
  }));
}
