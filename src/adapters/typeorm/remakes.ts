import type { EntityManager, EntityMetadata } from 'typeorm';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Work } from '../saving/work.js';
import { readByKeys } from './by-keys.js';
import { isWithin, mirrorsOf, ownValue, pointAt, textOf, toReference } from './columns.js';
import { baseOf, type Column, type Mapping } from './mapping.js';
import type { Stored } from './reads.js';
import { isSoftRemoval } from './removal.js';

type Content = Map<string, unknown>;

export function identityOf(mapping: Mapping, row: Row): string | undefined {
  const key = mapping.keySoFar(row);
  return key.some(([, value]) => value == null) ? undefined : textOf(mapping.source, key);
}

/** The deleted rows whose primary key a new row takes, and what would be lost with each, loaded or not. */
export class Remakes {
  readonly contents = new Map<Row, Content>();
  /** By deleted row, the new one. */
  readonly successors = new Map<Row, Row>();

  constructor(
    private readonly mapping: Mapping,
    { inserts, deletes }: Work,
  ) {
    const nameOf = (row: Row): string => `${baseOf(mapping.meta(row)).name} ${identityOf(mapping, row)}`;
    const keyed = deletes.length > 0 ? inserts.filter((row) => row.isKeyGiven) : [];
    const made = new Map(keyed.map((row) => [nameOf(row), row]));
    for (const row of made.size > 0 ? deletes : []) {
      const successor = made.get(nameOf(row));
      if (successor) this.successors.set(row, successor);
    }
  }

  /** Takes rows of one table, once they are locked. */
  async read(
    manager: EntityManager,
    locked: readonly Row[],
    stored: ReadonlyMap<object, Stored>,
  ): Promise<void> {
    const rows = locked.filter((row) => this.successors.has(row) && stored.has(row.entity));
    if (rows.length === 0) return;
    const { source } = this.mapping;
    for (const row of rows) this.contents.set(row, this.ownContent(row, stored.get(row.entity) as Stored));
    for (const { meta, columns, property } of referrersOf(
      this.mapping,
      baseOf(this.mapping.meta(rows[0] as Row)),
    )) {
      const keys = rows.map((row) => pointAt(columns, row.entity));
      const found = new Set(
        (await readByKeys(manager, source, meta, keys)).map(({ key }) => textOf(source, key)),
      );
      for (const [index, key] of keys.entries())
        if (found.has(textOf(source, key))) this.contents.get(rows[index] as Row)?.set(property, [key]);
    }
  }

  private ownContent(row: Row, { valuesOf }: Stored): Content {
    // Such a row stays, and keeps its key.
    if (isSoftRemoval(this.mapping, row)) return new Map([['', undefined]]);
    const meta = this.mapping.meta(row);
    const { paths } = this.successors.get(row) as Row;
    const content: Content = new Map();
    const kept = meta.nonVirtualColumns.filter((column) => !isDerived(column));
    for (const column of kept) {
      const [property = ''] = column.propertyPath.split('.');
      const isEmpty = kept.every((each) => !isWithin(each, property) || ownValue(each, row.entity) === null);
      content.set(property, isEmpty ? null : (row.entity as Data)[property]);
    }
    for (const relation of meta.relationsWithJoinColumns) {
      const { joinColumns, propertyPath } = relation;
      if (relation === this.mapping.tie(row) || joinColumns.every(({ isPrimary }) => isPrimary)) continue;
      const isGiven = mirrorsOf(relation).some((column) => paths.has(column.propertyPath));
      if (!isGiven) content.set(propertyPath, toReference(valuesOf(joinColumns)));
    }
    return content;
  }
}

/** A new row gets these from its key, its relations or the database. */
function isDerived(column: Column): boolean {
  const { isPrimary, isVersion, isUpdateDate, isDiscriminator, isVirtualProperty } = column;
  return (
    isPrimary ||
    isVersion ||
    isUpdateDate ||
    isDiscriminator ||
    isVirtualProperty ||
    Boolean(column.asExpression || column.relationMetadata)
  );
}

/** The foreign keys to a table, each with the property that shows its rows from there, or else a name of its own. */
function referrersOf(
  { source }: Mapping,
  table: EntityMetadata,
): { meta: EntityMetadata; columns: Column[]; property: string }[] {
  return source.entityMetadatas.flatMap(({ relations }) =>
    relations.flatMap((relation) => {
      const { entityMetadata, junctionEntityMetadata, inverseEntityMetadata, inverseRelation } = relation;
      if (!relation.isOwning) return [];
      const meta = junctionEntityMetadata ?? entityMetadata;
      const back = inverseRelation?.propertyPath ?? `${entityMetadata.name} ${relation.propertyPath}`;
      const sides = [
        {
          to: inverseEntityMetadata,
          columns: junctionEntityMetadata?.inverseColumns ?? relation.joinColumns,
          property: back,
        },
      ];
      if (junctionEntityMetadata)
        sides.push({ to: entityMetadata, columns: meta.ownerColumns, property: relation.propertyPath });
      return sides.filter(({ to }) => baseOf(to) === table).map((side) => ({ ...side, meta }));
    }),
  );
}
