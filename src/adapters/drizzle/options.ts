import { is, Table } from 'drizzle-orm';
import { entryOf, isData } from '../../model/data.js';
import { suggest } from '../../model/suggest.js';
import type { AdapterOptions } from '../saving/constraint-issues.js';
import { checkOnRemove, checkOptionNames } from '../saving/options.js';
import type { OnRemove } from '../saving/store.js';
import type { Dialect } from './database.js';
import type { Relations } from './relations.js';
import { tableInfo } from './tables.js';

export interface DrizzleAdapterOptions extends AdapterOptions {
  /** By GraphQL type, the tables of roots and of linked types: `{ Project: projects }`. Children need no entry. */
  readonly tables: Readonly<Record<string, object>>;
  /**
   * What becomes of removed children, by GraphQL type and property: `{ 'Project.charter': 'delete' }`.
   * Default: one whose foreign key to its parent is required is deleted, and any other is detached.
   */
  readonly onRemove?: Readonly<Record<string, OnRemove>>;
}

const NAMES = ['tables', 'onRemove', 'constraintIssues'];

export function checkOptions(options: DrizzleAdapterOptions, relations: Relations, dialect: Dialect): void {
  checkOptionNames('drizzleAdapter', options ?? {}, NAMES);
  if (!isData(options?.tables))
    throw new TypeError(
      'drizzleAdapter needs the tables of roots and linked types, as in { tables: { Project: projects } }.',
    );
  const { tables, onRemove = {} } = options;
  for (const [type, table] of Object.entries(tables))
    if (!is(table, Table)) throw new TypeError(`tables.${type} must be a Drizzle table.`);

  for (const [name, action] of Object.entries(onRemove)) {
    checkOnRemove(name, action);
    const [type = '', property = '', more] = name.split('.');
    const table = entryOf(tables, type);
    // The type of a child is not listed, and may be that of any table that is not.
    const fits = (owner: Table): boolean =>
      table ? owner === table : !Object.values(tables).includes(owner);
    if (more === undefined && relations.ownersOf(property).some(fits)) continue;
    const known = Object.entries(tables).flatMap(([owner, each]) =>
      relations.namesOn(tableInfo(dialect, each as Table)).map((relation) => `${owner}.${relation}`),
    );
    throw new TypeError(
      `onRemove names "${name}", which is no relation in the schema.${suggest(name, known) || ' Write it as "Type.relation", and list the type in tables.'}`,
    );
  }
}
