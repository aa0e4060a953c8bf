import { addTo } from '../../model/add-to.js';
import { type Data, isData } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { equal } from '../../runtime/entity/equal.js';
import type { Work } from '../saving/work.js';
import { related } from './fetch.js';
import { writeRelation } from './join-tables.js';
import type { Relation } from './relations.js';
import type { Current } from './row-data.js';
import type { Session } from './session.js';
import type { TableInfo } from './tables.js';
import { named, pick, type Tuple } from './tuples.js';

/** Keeps what a transaction stored until it is sure. The caller's rows gain no column that their load left out. */
export class Refresh {
  private readonly stored = new Map<object, Data>();
  /** By to-one relation, the loaded ones whose foreign key was written without them, and its new value. */
  private readonly outdated = new Map<Relation, (readonly [object, Tuple])[]>();
  private readonly pointers = new Map<TableInfo, Relation[]>();

  constructor(private readonly session: Session) {}

  readonly current: Current = (entity) => {
    const stored = this.stored.get(entity);
    return stored ? { ...entity, ...stored } : entity;
  };

  /** Takes what a row holds after a write of `written`. */
  learn(row: Row, written: Data, found: Data): void {
    const entity = row.entity as Data;
    const values = this.stored.get(entity) ?? {};
    const fields = new Set(Object.keys(found).filter((field) => row.isNew || Object.hasOwn(entity, field)));
    for (const relation of this.pointersOn(this.session.mapping.tableAt(row))) {
      const { name, from } = relation;
      if (entity[name] === undefined) continue;
      // Another writer's foreign key would be at odds with the relation that is loaded beside it.
      if (!from.some((field) => field in written)) for (const field of from) fields.delete(field);
      else if (!row.relations.some(({ property, value }) => property === name && value != null))
        addTo(this.outdated, relation, [entity, from.map((field) => found[field] ?? null)] as const);
    }
    for (const field of fields) values[field] = found[field];
    this.stored.set(entity, values);
  }

  private pointersOn(table: TableInfo): Relation[] {
    const relations =
      this.pointers.get(table) ??
      this.session.mapping.relations.on(table).filter(({ holder }) => holder === 'parent');
    this.pointers.set(table, relations);
    return relations;
  }

  /** Loads those relations again, with the columns that they had. */
  async readOutdated(): Promise<void> {
    for (const [relation, entries] of this.outdated) {
      const lists = await related(
        this.session,
        relation,
        entries.map(([, tuple]) => tuple),
      );
      for (const [index, [entity]] of entries.entries()) {
        const [had, found = null] = [(entity as Data)[relation.name], lists[index]?.[0]];
        const fields = Object.keys(found ?? {}).filter((field) => !isData(had) || field in had);
        (this.stored.get(entity) as Data)[relation.name] = found && named(fields, pick(found, fields));
      }
    }
  }

  /** Puts it all on the entities. Columns go first, as join rows are made of keys. */
  commit({ rows }: Work): void {
    for (const [entity, values] of this.stored)
      for (const [field, value] of Object.entries(values))
        if (!equal((entity as Data)[field], value)) (entity as Data)[field] = value;
    for (const { entity, relations } of rows)
      for (const { property, value } of relations)
        if (value !== undefined && !(value === null && this.stored.get(entity)?.[property]))
          writeRelation(entity, property, value);
  }
}
