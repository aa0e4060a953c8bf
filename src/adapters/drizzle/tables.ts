import { type Column, getTableColumns, type Table } from 'drizzle-orm';
import { getTableConfig as mysqlConfig } from 'drizzle-orm/mysql-core';
import { getTableConfig as postgresConfig } from 'drizzle-orm/pg-core';
import { getTableConfig as sqliteConfig } from 'drizzle-orm/sqlite-core';
import type { Dialect } from './database.js';

export type Fields = readonly string[];

/** A Drizzle table, with its columns and constraints by property. */
export interface TableInfo {
  readonly table: Table;
  readonly name: string;
  /** With its schema. */
  readonly fullName: string;
  readonly columns: ReadonlyMap<string, Column>;
  /** Its primary key, or else a unique key that is never null. Empty if it has neither. */
  readonly key: Fields;
  /** The primary key among them. */
  readonly uniques: readonly { readonly name: string | undefined; readonly fields: Fields }[];
  readonly foreignKeys: readonly { readonly fields: Fields; readonly target: Table }[];
}

interface Constraint {
  readonly name?: string;
  readonly columns: readonly { readonly name?: string }[];
  getName?(): string | undefined;
}

interface TableConfig {
  readonly name: string;
  readonly schema?: string;
  readonly primaryKeys: readonly Constraint[];
  readonly uniqueConstraints: readonly Constraint[];
  readonly indexes: readonly { readonly config: Constraint & { unique?: boolean; where?: unknown } }[];
  readonly foreignKeys: readonly { reference(): Constraint & { foreignTable: Table } }[];
}

const CONFIGS: Record<Dialect, (table: never) => unknown> = {
  postgres: postgresConfig,
  mysql: mysqlConfig,
  sqlite: sqliteConfig,
};

const known = new WeakMap<Table, TableInfo>();

export function tableInfo(dialect: Dialect, table: Table): TableInfo {
  const info = known.get(table) ?? readTable(table, CONFIGS[dialect](table as never) as TableConfig);
  known.set(table, info);
  return info;
}

function readTable(table: Table, config: TableConfig): TableInfo {
  const columns = new Map<string, Column>(Object.entries(getTableColumns(table)));
  const whose = (test: (column: Column) => boolean): string[] =>
    [...columns].filter(([, column]) => test(column)).map(([property]) => property);
  const fieldsOf = (constraint: Constraint): string[] => fieldsIn({ columns }, constraint.columns);
  // The columns of a composite key do not say that they are primary.
  const primary = config.primaryKeys[0] ? fieldsOf(config.primaryKeys[0]) : whose((column) => column.primary);
  const indexes = config.indexes.map((index) => index.config).filter(({ unique, where }) => unique && !where);
  const uniques = [
    { name: config.primaryKeys[0]?.getName?.(), fields: primary },
    ...whose((column) => column.isUnique).map((field) => ({
      name: columns.get(field)?.uniqueName,
      fields: [field],
    })),
    ...[...config.uniqueConstraints, ...indexes].map((each) => ({ name: each.name, fields: fieldsOf(each) })),
  ].filter(({ fields }) => fields.length > 0 && fields.every((field) => columns.has(field)));
  const isNeverNull = ({ fields }: { fields: Fields }): boolean =>
    fields.every((field) => columns.get(field)?.notNull);
  return {
    table,
    name: config.name,
    fullName: `${config.schema ?? ''}.${config.name}`,
    columns,
    key: primary.length > 0 ? primary : (uniques.find(isNeverNull)?.fields ?? []),
    uniques,
    foreignKeys: config.foreignKeys
      .map((foreignKey) => foreignKey.reference())
      .map((reference) => ({ fields: fieldsOf(reference), target: reference.foreignTable })),
  };
}

/** The properties of some columns. It goes by name, as constraints hold copies. An expression gives `''`. */
export function fieldsIn({ columns }: Pick<TableInfo, 'columns'>, some: Constraint['columns']): string[] {
  return some.map(({ name }) => [...columns].find(([, column]) => column.name === name)?.[0] ?? '');
}

export function columnOf({ columns }: TableInfo, field: string): Column {
  return columns.get(field) as Column;
}

export function keyOf({ key, name }: TableInfo): Fields {
  if (key.length > 0) return key;
  throw new TypeError(
    `The table "${name}" has no primary key, so its rows cannot be told apart. Declare one in its Drizzle schema.`,
  );
}

export function isSameSet(a: Fields, b: Fields): boolean {
  return a.length === b.length && a.every((field) => b.includes(field));
}

/** Whether no two rows can agree in all of these. */
export function isUnique({ uniques }: TableInfo, fields: Fields): boolean {
  return uniques.some((unique) => unique.fields.every((field) => fields.includes(field)));
}

/** The part of a foreign key that is cleared to point at nothing. A tenant's column in it stays. */
export function nullable(table: TableInfo, fields: Fields): Fields {
  return fields.filter((field) => !columnOf(table, field).notNull && !table.key.includes(field));
}

/** Whether only the database may give a column its value. */
export function isGenerated({ generated, generatedIdentity }: Column): boolean {
  return (generated !== undefined && generated.type !== 'byDefault') || generatedIdentity?.type === 'always';
}
