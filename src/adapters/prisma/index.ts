import type { Data } from '../../model/data.js';
import type { Adapter, Row } from '../../runtime/api/adapter.js';
import { relationTree } from '../relation-tree.js';
import { withCommitIssues, withConstraintIssues } from '../saving/constraint-issues.js';
import { withFactoryLinks } from '../saving/factory-links.js';
import { mayRetry } from '../saving/may-retry.js';
import { sortWork, type Work } from '../saving/work.js';
import { type Client, databaseOf, delegateOf } from './client.js';
import { toCondition } from './conditions.js';
import { fetch } from './fetch.js';
import { find } from './find.js';
import { inStatements } from './identity.js';
import { Mapping } from './mapping.js';
import type { PrismaModels } from './models.js';
import { refuseImpossibleMoves } from './moves.js';
import { checkOptions, type PrismaAdapterOptions } from './options.js';
import { save, saveInUpdate } from './save.js';
import type { Column } from './schema.js';
import { columnsOf } from './sql.js';
import { type Open, openForUpdate } from './transaction.js';
import { storesAlike } from './values.js';
import { checkVersion } from './version.js';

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
  checkVersion();
  checkOptions(models, options);
  const client = prisma as Client;
  const mapping = new Mapping(databaseOf(client), models, options);
  return {
    ...describing(client, mapping),
    mayRetry: (error) => mayRetry(!client.$connect, error),
    async save(row) {
      const work = workOf(mapping, row);
      await withConstraintIssues(options, mapping, row, () => save(client, mapping, work, options));
    },
    transaction: (run) =>
      withCommitIssues(options, mapping, (noteSaved) =>
        openForUpdate(client, mapping.database, options.transactionOptions, (open) =>
          run(boundTo(open, mapping, options, noteSaved)),
        ),
      ),
    ...reading({ client, mayReadOld: false }, mapping),
  };
}

/** The adapter that `update` works with inside its transaction. */
function boundTo(
  open: Open,
  mapping: Mapping,
  options: PrismaAdapterOptions,
  noteSaved: (row: Row) => void,
): Adapter {
  const held = new Map<object, Data>();
  return {
    ...describing(open.client, mapping),
    ...reading(open, mapping, held),
    async save(row) {
      const work = workOf(mapping, row);
      await withConstraintIssues(options, mapping, row, () => saveInUpdate(open.client, mapping, work, held));
      held.clear();
      noteSaved(row);
    },
  };
}

function describing(client: Client, mapping: Mapping): Omit<Adapter, 'save'> {
  return {
    describe: (place, property) => mapping.describe(place, property),
    columnsOf: (place, property) => mapping.columnNames(place, property),
    storesAlike(place, property, stored, given) {
      const column = mapping.tableAt(place).columns.get(property);
      return column !== undefined && storesAlike(column, stored, given);
    },
    async load(type, ids, key) {
      const table = mapping.table(mapping.named(type));
      const column = columnsOf(table, [key])[0] as Column;
      const values = ids.map((id) => toCondition(column, id)).filter((value) => value !== undefined);
      const batches: Data[][] = [];
      for (const batch of inStatements(mapping, values, 1))
        batches.push(await delegateOf(client, table.model).findMany({ where: { [key]: { in: batch } } }));
      return batches.flat();
    },
  };
}

function reading(open: Open, mapping: Mapping, held?: Map<object, Data>): Pick<Adapter, 'find' | 'fetch'> {
  return {
    async find(type, where) {
      const rows = await find(open, mapping, mapping.named(type), where);
      for (const row of rows) held?.set(row, { ...row });
      return rows;
    },
    fetch: (parents, property, only) => fetch(open, mapping, parents, property, only),
  };
}

function workOf(mapping: Mapping, root: Row): Work {
  const work = withFactoryLinks(mapping, sortWork(mapping, root), (each) =>
    Object.keys(mapping.settings(mapping.tableOf(each)).relations ?? {}),
  );
  refuseImpossibleMoves(mapping, work);
  return work;
}

/** `relations(input)` as an `include`. It is typed as empty, since only the input says what is in it. */
export function toInclude(relations: readonly string[]): Record<never, never> {
  return relationTree(relations, (include) => ({ include }));
}
