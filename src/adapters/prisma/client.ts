import type { Data } from '../../model/data.js';
import { readSchema, type Table } from './schema.js';

/** The part of a model's client that we use. */
interface Delegate {
  findMany(args: Data): Promise<Data[]>;
  create(args: Data): Promise<Data>;
  createMany(args: Data): Promise<{ count: number }>;
  createManyAndReturn(args: Data): Promise<Data[]>;
  update(args: Data): Promise<Data>;
  updateMany(args: Data): Promise<{ count: number }>;
  deleteMany(args: Data): Promise<{ count: number }>;
}

/** As `$transaction` takes them. */
export interface TransactionOptions {
  readonly timeout?: number;
  readonly maxWait?: number;
  readonly isolationLevel?: string;
}

export interface Client {
  /** Absent on the client that a transaction hands out. */
  readonly $connect?: unknown;
  $transaction<Result>(
    run: (transaction: Client) => Promise<Result>,
    options: TransactionOptions,
  ): Promise<Result>;
  $executeRawUnsafe(sql: string, ...values: unknown[]): Promise<number>;
  $queryRawUnsafe(sql: string, ...values: unknown[]): Promise<Data[]>;
  // Prisma has no public way to ask for these. Only this file reads them.
  readonly _engineConfig?: {
    readonly inlineSchema?: string;
    readonly activeProvider: string;
    readonly adapter?: { readonly adapterName?: string; readonly options?: { readonly schema?: string } };
    readonly transactionOptions?: TransactionOptions;
  };
  readonly _globalOmit?: Readonly<Record<string, Data | undefined>>;
  readonly _extensions?: {
    isEmpty(): boolean;
    getAllQueryCallbacks(model: string, operation: string): readonly unknown[];
    getAllComputedFields(model: string): Data | undefined;
  };
}

/** What a client knows of its database. */
export interface Database {
  readonly provider: string;
  readonly tables: ReadonlyMap<string, Table>;
  /** That of the tables with no `@@schema`, where the driver adapter was given one. */
  readonly schema: string | undefined;
  readonly timeout: number | undefined;
  readonly isolationLevel: string | undefined;
}

const databases = new WeakMap<object, Database>();

export function databaseOf(client: Client): Database {
  const config = client?._engineConfig;
  if (typeof config?.inlineSchema !== 'string')
    throw new TypeError('prismaAdapter needs a PrismaClient of Prisma 7, or the client of its transaction.');
  let database = databases.get(config);
  if (!database) {
    database = {
      provider: config.activeProvider,
      tables: readSchema(config.inlineSchema),
      schema: config.adapter?.options?.schema,
      timeout: config.transactionOptions?.timeout,
      isolationLevel: config.transactionOptions?.isolationLevel,
    };
    databases.set(config, database);
  }
  return database;
}

export function delegateOf(client: Client, model: string): Delegate {
  return (client as unknown as Data)[uncapitalized(model)] as Delegate;
}

export function isExtended(client: Client): boolean {
  return client._extensions?.isEmpty() === false;
}

/** The query extensions that would see an operation. */
export function extensionsOf(client: Client, model: string, operation: string): readonly unknown[] {
  return client._extensions?.getAllQueryCallbacks(uncapitalized(model), operation) ?? [];
}

/** Whether a query extension sees one operation, and would miss another that is sent in its place. */
export function wouldMiss(client: Client, model: string, seen: string, sent: string): boolean {
  return extensionsOf(client, model, seen).length > extensionsOf(client, model, sent).length;
}

/** The fields that result extensions add. */
export function computedFieldsOf(client: Client, model: string): string[] {
  return Object.keys(client._extensions?.getAllComputedFields(model) ?? {});
}

/** The fields that the client's global `omit` leaves out. */
export function omittedFieldsOf(client: Client, model: string): string[] {
  const omit = client._globalOmit?.[uncapitalized(model)] ?? {};
  return Object.keys(omit).filter((field) => omit[field]);
}

/** PGlite's driver adapter reports a COMMIT that failed as done. */
export function hidesFailedCommits(client: Client): boolean {
  return client._engineConfig?.adapter?.adapterName === 'pglite-prisma-adapter';
}

function uncapitalized(model: string): string {
  return model.charAt(0).toLowerCase() + model.slice(1);
}
