import { entryOf } from '../../model/data.js';
import type { Place, Row } from '../../runtime/api/adapter.js';
import type { Naming } from '../saving/constraint-issues.js';
import type { KeyType } from '../saving/keys.js';
import type { Holder, Layout, OnRemove } from '../saving/store.js';
import { isWithin } from './columns.js';
import { baseOf, holderOf, type Mapping, type Relation } from './mapping.js';
import { identityOf, type Remakes } from './remakes.js';
import { mappedRemoval } from './removal.js';

/** What the shared steps of saving ask of the mapping. */
export class TypeOrmLayout implements Layout, Naming {
  constructor(
    private readonly mapping: Mapping,
    private readonly remakes?: Remakes,
  ) {}

  tableOf(row: Row): string {
    const { tablePath, name } = baseOf(this.mapping.meta(row));
    return `${tablePath} ${name}`;
  }

  identityOf(row: Row): string | undefined {
    return identityOf(this.mapping, row);
  }

  contentOf(row: Row): ReadonlyMap<string, unknown> {
    return this.remakes?.contents.get(row) ?? new Map();
  }

  holder(parent: Row, property: string): Holder {
    return holderOf(this.mapping.relation(parent, property) as Relation);
  }

  onRemove(parent: Row, property: string): OnRemove | undefined {
    return (
      entryOf(this.mapping.options.onRemove, `${parent.type}.${property}`) ??
      mappedRemoval(this.mapping.source, this.mapping.relation(parent, property) as Relation)
    );
  }

  keyType(row: Row, property: string): KeyType {
    return this.mapping.keyType(this.mapping.columns(row, property)[0]);
  }

  ties(row: Row): Map<string, unknown> {
    const mirrors = this.mapping.scope(row).filter(([column]) => !column.isVirtual);
    return new Map(mirrors.map(([column, value]) => [column.propertyName, value]));
  }

  tableName(row: Row): string {
    return this.mapping.meta(row).tableName;
  }

  columnNames(row: Place, property: string): string[] {
    const columns = this.mapping
      .meta(row)
      .columns.filter(
        (column) => isWithin(column, property) || column.relationMetadata?.propertyPath === property,
      );
    return columns.map(({ databaseName }) => databaseName);
  }

  constraintColumns(row: Row, constraint: string): string[] | undefined {
    const { uniques, indices, foreignKeys, primaryColumns } = this.mapping.meta(row);
    const declared = [...uniques, ...indices, ...foreignKeys].find(({ name }) => name === constraint);
    const columns = constraint === 'PRIMARY' ? primaryColumns : declared?.columns;
    return columns?.map(({ databaseName }) => databaseName);
  }

  isForeignKey(row: Row, property: string): boolean {
    const names = this.columnNames(row, property);
    return this.mapping
      .meta(row)
      .foreignKeys.some(({ columnNames }) => columnNames.some((name) => names.includes(name)));
  }
}
