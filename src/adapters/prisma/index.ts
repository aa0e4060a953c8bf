import type { Adapter } from '../../runtime/api/adapter.js';
import { relationTree } from '../relation-tree.js';
import { withConstraintIssues } from '../saving/constraint-issues.js';
import { loadByKeys } from '../saving/keys.js';
import { sortWork } from '../saving/work.js';
import { type Client, databaseOf, delegateOf } from './client.js';
import { withFactoryLinks } from './factory-links.js';
import { Mapping } from './mapping.js';
import type { PrismaModels } from './models.js';
import { checkOptions, type PrismaAdapterOptions } from './options.js';
import { save } from './save.js';
import { keyTypeOf, storesAlike } from './values.js';

export type { PrismaModel, PrismaModels, PrismaRelation } from './models.js';
export type { PrismaAdapterOptions };

/**
 * Saves patches through Prisma. Given the client of an open transaction, it joins that.
 * @example
 * import { models } from './patch-models.js';
 * const adapter = prismaAdapter(prisma, models, { constraintIssues: true });
 */
export function prismaAdapter(
  prisma: object,
  models: PrismaModels,
  options: PrismaAdapterOptions = {},
): Adapter {
  checkOptions(models, options);
  const client = prisma as Client;
  const mapping = new Mapping(databaseOf(client), models, options);
  return {
    describe: (place, property) => mapping.describe(place, property),
    storesAlike(place, property, stored, given) {
      const column = mapping.tableAt(place).columns.get(property);
      return column !== undefined && storesAlike(column, stored, given);
    },
    load(type, ids, key) {
      const { model, columns } = mapping.table(mapping.named(type));
      return loadByKeys(ids, keyTypeOf(columns.get(key)), (keys) =>
        delegateOf(client, model).findMany({ where: { [key]: { in: keys } } }),
      );
    },
    async save(row) {
      const work = withFactoryLinks(mapping, sortWork(mapping, row));
      await withConstraintIssues(options, mapping, row, () => save(client, mapping, work, options));
    },
  };
}

/** `relations(input)` as an `include`. It is typed as empty, since only the input says what is in it. */
export function toInclude(relations: readonly string[]): Record<never, never> {
  return relationTree(relations, (include) => ({ include }));
}
