import { addTo } from '../../model/add-to.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Change } from '../../runtime/api/change.js';
import { equal } from '../../runtime/entity/equal.js';
import { isRelation, isWithin, namesOf, ownValue, type Slot, valueAt } from './columns.js';
import type { Mapping, Relation } from './mapping.js';

/** One column or relation that a patch has changed. */
interface Alteration {
  readonly slot: Slot;
  readonly before: unknown;
}

/** Finds what a patch changed inside embeddeds, which a row only names as a whole. */
export class Patched {
  private readonly byTarget = new Map<unknown, Change[]>();
  private readonly children = new Set<unknown>();

  constructor(
    private readonly mapping: Mapping,
    changes: readonly Change[],
  ) {
    for (const change of changes) {
      addTo(this.byTarget, change.target, change);
      if (change.op === 'create' || change.op === 'remove') this.children.add(change.after ?? change.before);
    }
  }

  alterations(row: Row): Alteration[] {
    const meta = this.mapping.meta(row);
    return row.columns.flatMap((property): Alteration[] => {
      const columns = this.mapping.columns(row, property);
      if (!meta.hasEmbeddedWithPropertyPath(property))
        return columns.map((slot) => ({ slot, before: row.before.get(property) }));
      const relations = meta.relations.filter((relation) => isWithin(relation, property));
      return [...columns, ...relations].flatMap((slot) => this.inEmbedded(row, property, slot) ?? []);
    });
  }

  /** Whether the patch makes, edits or removes the entity, and does not just link it. */
  private isChild(entity: unknown): boolean {
    return this.children.has(entity) || this.byTarget.has(entity);
  }

  private inEmbedded(row: Row, property: string, slot: Slot): Alteration | undefined {
    const value = ownValue(slot, row.entity);
    // The change shows both states, also of an embedded that had to be written in place.
    const path = String(row.paths.get(property));
    const whole = this.byTarget
      .get(row.entity)
      ?.find((each) => each.op === 'set' && String(each.path) === path);
    if (!whole && !row.before.has(property)) {
      // One with a key is edited as an entity is, field by field.
      const holder = valueAt(namesOf(slot).slice(0, -1), row.entity);
      const change = this.byTarget.get(holder)?.find(({ after }) => after === value);
      if (isRelation(slot)) this.refuseChildren(row, slot, [value, change?.before]);
      return change && { slot, before: change.before };
    }
    const before = ownValue(slot, { [property]: whole ? whole.before : row.before.get(property) });
    const after = whole ? ownValue(slot, { [property]: whole.after }) : value;
    if (isRelation(slot)) this.refuseChildren(row, slot, [value, before]);
    // To TypeORM, `undefined` means "leave it".
    if (after === undefined) return undefined;
    return (isRelation(slot) ? before === after : equal(before, after)) ? undefined : { slot, before };
  }

  private refuseChildren({ type }: Row, { propertyPath }: Relation, held: readonly unknown[]): void {
    if (!held.flat().some((entity) => entity != null && this.isChild(entity))) return;
    throw new TypeError(
      `"${type}.${propertyPath}" is a relation inside an embedded, whose entities a patch cannot create, edit or remove. Make it a LINK, or move it to the entity.`,
    );
  }
}
