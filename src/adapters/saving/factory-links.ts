import { type Data, isData } from '../../model/data.js';
import type { Adapter, Row } from '../../runtime/api/adapter.js';
import type { Layout } from './store.js';
import type { Work } from './work.js';

/** Adds the links that a `create` factory put on new rows, of which the patch knows nothing. */
export function withFactoryLinks(
  mapping: Layout & Pick<Adapter, 'describe'>,
  work: Work,
  relationsOf: (row: Row) => readonly string[],
): Work {
  if (work.inserts.length === 0) return work;
  const references = new Map(work.references);
  const joins = [...work.joins];
  for (const row of work.inserts) {
    for (const property of relationsOf(row)) {
      const held = [(row.entity as Data)[property]].flat().filter(isData);
      if (held.length === 0 || mapping.describe(row, property) === 'parent') continue;
      const change = row.relations.find((relation) => relation.property === property);
      const known = new Set([...(change?.link ?? []), ...(change?.rows.map(({ entity }) => entity) ?? [])]);
      const holder = mapping.holder(row, property);
      for (const entity of held.filter((each) => !known.has(each))) {
        if (holder === 'join') joins.push({ parent: row, property, entity });
        else if (holder === 'parent') references.set(row, new Map(references.get(row)).set(property, entity));
        else
          throw new TypeError(
            `create.${row.type} fills "${property}" with rows that hold its key, which a save does not store. Add them to the input instead.`,
          );
      }
    }
  }
  return { ...work, references, joins };
}
