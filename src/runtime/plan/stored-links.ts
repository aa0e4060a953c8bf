import type { Data } from '../../model/data.js';
import { notLinked } from '../api/messages.js';
import { namingOf } from '../check/groups.js';
import type { Trail } from '../check/trail.js';
import { keyText } from '../entity/key-text.js';
import { linkName } from '../entity/link-name.js';
import { isBareKey, isPromise } from '../entity/loaded.js';
import { stored } from '../entity/properties.js';
import type { LeafField, LinkField } from '../prepare/input.js';
import { buildLinked } from './build.js';
import { type Site, siteOf } from './plan.js';
import { refuseUnloaded } from './refusals.js';

/** One ID or other value by which the input names an entity to link. */
export interface Name {
  readonly field: LinkField;
  readonly id: unknown;
  readonly trail: Trail;
}

/** An entity that the field is to hold. */
export interface Link {
  /** Absent if it was not found. A bare key may stand for one that stays. */
  readonly entity: unknown;
  /** Where the stored list has it, or -1. */
  readonly index: number;
  readonly name?: Name;
  readonly isMade?: boolean;
}

/** Finds what names stand for: among what a field holds, what was loaded, or by making it. */
export class StoredLinks {
  private readonly indexes = new Map<LeafField | undefined, Map<string | undefined, number>>();

  constructor(
    private readonly site: Site<LinkField>,
    private readonly linked: readonly unknown[],
  ) {}

  resolve(name: Name): Link {
    const { plan, parent } = this.site;
    const { field, id, trail } = name;
    const text = keyText(id) as string;
    const index = this.indexOf(field.by, text);
    const entity = plan.links?.get(namingOf(field))?.get(text);
    if (entity)
      return {
        entity,
        name,
        index: field.by ? this.indexOf(undefined, nameOf(this.site, undefined, entity)) : index,
      };
    // Keeping a link is not making one, so `load` has no say in it. A SET names each one afresh.
    if (index !== -1 && (field.op === 'ADD' || field.made))
      return { entity: this.linked[index], index, name };
    if (!field.made) {
      plan.report('NOT_FOUND', trail, notLinked(field.type, field.by?.name ?? 'ID'));
      return { entity: undefined, index, name };
    }
    plan.made ??= new Map();
    const key = madeKey(namingOf(field), text);
    const known = plan.made.get(key);
    const target = known ?? buildLinked(siteOf(plan, parent, field), field.made, name);
    plan.made.set(key, target);
    return { entity: target.entity, index: -1, name, isMade: !known };
  }

  /** The same for two links to one entity, of which a list may hold several copies. */
  identityOf({ entity, index }: Link): unknown {
    const held = index === -1 ? entity : this.linked[index];
    return (held != null && nameOf(this.site, undefined, held)) || (held ?? {});
  }

  private indexOf(by: LeafField | undefined, text: string | undefined): number {
    let index = this.indexes.get(by);
    if (!index) {
      index = new Map(
        this.linked.map((entity, at) => [entity == null ? undefined : nameOf(this.site, by, entity), at]),
      );
      index.delete(undefined);
      this.indexes.set(by, index);
    }
    return index.get(text) ?? -1;
  }
}

/** What an input removes from a list of links. */
export class Removals {
  private readonly byNaming = new Map<string, [LinkField, Map<string | undefined, Name>]>();

  constructor(
    private readonly site: Site<LinkField>,
    names: readonly Name[],
  ) {
    for (const name of names) {
      const entry = this.byNaming.get(namingOf(name.field)) ?? [name.field, new Map()];
      this.byNaming.set(namingOf(name.field), entry);
      entry[1].set(keyText(name.id), name);
    }
  }

  names({ field, id }: Name): boolean {
    return this.byNaming.get(namingOf(field))?.[1].has(keyText(id)) ?? false;
  }

  of(entity: unknown): Name | undefined {
    for (const [field, names] of entity == null ? [] : this.byNaming.values()) {
      const { by } = field;
      if (by && (isBareKey(entity, [field.key, by]) || stored(entity as Data, by) === undefined))
        refuseUnloaded(this.site.parent, field, `Load each ${field.type} with its "${by.property}".`);
      const name = names.get(nameOf(this.site, by, entity));
      if (name) return name;
    }
    return undefined;
  }
}

export function madeKey(naming: string, text: string): string {
  return `${naming}: ${text}`;
}

function nameOf(
  { plan, parent, field }: Site<LinkField>,
  by: LeafField | undefined,
  linked: unknown,
): string | undefined {
  if (isPromise(linked)) refuseUnloaded(parent, field, 'It holds promises. Await them.');
  return linkName(field, by, linked, plan.options);
}
