import type { DataSource, EntityMetadata, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import type { Data } from '../../model/data.js';
import { groupBy } from '../saving/work.js';
import { ALIAS, addColumns, type Key, keyBatches, matching } from './by-keys.js';
import { textOf } from './columns.js';
import type { Column } from './mapping.js';

export type Select = SelectQueryBuilder<ObjectLiteral>;

/** An entity, and the raw rows that it was made of. */
export interface Selected {
  readonly entity: ObjectLiteral;
  readonly raws: readonly Data[];
  /** The values of its primary key, of a foreign key, or of a column that was asked for. */
  valuesOf(columns: readonly Column[]): Key;
}

/** Runs a select of entities, and also gives the keys that they do not show. */
export async function selectEntities(
  source: DataSource,
  meta: EntityMetadata,
  query: Select,
  columns: readonly Column[] = [],
): Promise<Selected[]> {
  const keyColumns = [meta, ...meta.childEntityMetadatas].flatMap((each) => each.columns.filter(isKeyColumn));
  const read = addColumns(source, query, [...keyColumns, ...columns]);
  const valuesIn = (raw: Data | undefined, wanted: readonly Column[]): Key =>
    wanted.map((column) => [column, read(raw as Data, column)]);

  async function run(select: Select): Promise<Selected[]> {
    const { raw, entities } = await select.getRawAndEntities<Data>();
    const groups =
      raw.length === entities.length
        ? raw.map((each) => [each])
        : [...groupBy(raw, (each) => textOf(source, valuesIn(each, meta.primaryColumns))).values()];
    if (groups.length === entities.length || groups.length === 1) {
      return entities.map((entity, index) => {
        const raws = groups[index] as Data[];
        return { entity, raws, valuesOf: (wanted) => valuesIn(raws[0], wanted) };
      });
    }
    // TypeORM makes one entity of the composite keys ("a_b", "c") and ("a", "b_c").
    const keys = groups.map(([first]) => valuesIn(first, meta.primaryColumns));
    const parts: Selected[][] = [];
    for (const half of keyBatches(source, keys, Math.ceil(keys.length / 2)))
      parts.push(await run(query.clone().andWhere(...matching(source, half, ALIAS, 'half'))));
    return parts.flat();
  }
  return run(query);
}

export function isKeyColumn({ isPrimary, isDeleteDate, referencedColumn }: Column): boolean {
  return isPrimary || isDeleteDate || referencedColumn !== undefined;
}
