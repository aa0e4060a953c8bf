import { type Data, isData } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { equal } from '../../runtime/entity/equal.js';
import { groupBy } from '../saving/work.js';
import { type Client, computedFieldsOf } from './client.js';
import { findEach, keyOfRow, selecting } from './identity.js';
import type { Journal } from './journal.js';
import type { Mapping } from './mapping.js';
import { movedFields } from './moves.js';

/** Brings the caller's rows up to date from what was stored. They gain no field that their load left out. */
export class Refresh {
  private readonly stale = new Set<Row>();

  constructor(
    private readonly client: Client,
    private readonly mapping: Mapping,
    private readonly journal: Journal,
  ) {}

  updated(row: Row): void {
    this.stale.add(row);
  }

  /** An insert gives all columns back, but not the row that a foreign key points at. */
  inserted(row: Row): void {
    if (this.outdatedRelations(row).length > 0) this.stale.add(row);
  }

  /** The loaded to-one relations whose foreign key is written as a scalar, or by a move. */
  outdatedRelations(row: Row): string[] {
    const entity = row.entity as Data;
    const outdated: string[] = [];
    const written = [...row.columns, ...movedFields(this.mapping, row)];
    for (const [property, { fields }] of this.mapping.tableAt(row).foreignKeys) {
      if (entity[property] === undefined || isWritten(row, property)) continue;
      const isOutdated = row.isNew
        ? entity[property] === null && fields.every((field) => entity[field] != null)
        : fields.some((field) => written.includes(field));
      if (isOutdated) outdated.push(property);
    }
    return outdated;
  }

  /** What to read of a row once it is written. */
  selection(row: Row): Data {
    const entity = row.entity as Data;
    const { model, foreignKeys } = this.mapping.tableAt(row);
    const select = selecting(this.heldFields(model, entity));
    const outdated = this.outdatedRelations(row);
    for (const [property, { model: other, fields }] of foreignKeys) {
      if (outdated.includes(property)) select[property] = this.shapeOf(other, entity[property], [entity]);
      // Another writer's foreign key would be at odds with the relation that is loaded beside it.
      else if (
        entity[property] !== undefined &&
        !isWritten(row, property) &&
        !row.isNew &&
        row.op !== 'remove'
      )
        for (const field of fields) if (!this.isOurs(row, field)) delete select[field];
    }
    return select;
  }

  /** Takes what a statement gave for `selection`. It is put on the row once the save is sure. */
  learn(row: Row, select: Data, stored: Data): void {
    this.stale.delete(row);
    const entity = row.entity as Data;
    const fields = Object.keys(select).filter((field) => !equal(entity[field], stored[field]));
    if (fields.length === 0) return;
    const values = fields.map((field) => [field, stored[field]] as const);
    this.journal.onCommit(() => {
      for (const [field, value] of values) entity[field] = value;
    });
  }

  /** Reads what no write gave back, in one query for the rows of a table that were loaded alike. */
  async readStale(): Promise<void> {
    const { client, mapping } = this;
    const wanted = Array.from(this.stale, (row) => ({ row, select: this.selection(row) }));
    const groups = groupBy(wanted, ({ row, select }) => `${mapping.tableOf(row)} ${JSON.stringify(select)}`);
    for (const group of groups.values()) {
      const { row: first, select } = group[0] as (typeof wanted)[number];
      const model = mapping.tableOf(first);
      const tuples = group.map(({ row }) => keyOfRow(mapping, row));
      const found = await findEach(client, mapping, { model, fields: mapping.keyOf(model), tuples, select });
      for (const [index, { row }] of group.entries()) if (found[index]) this.learn(row, select, found[index]);
    }
  }

  /** Whether the save writes a field, or knows it as part of the key: foreign keys may share fields. */
  private isOurs(row: Row, field: string): boolean {
    return (
      row.columns.includes(field) ||
      movedFields(this.mapping, row).includes(field) ||
      this.mapping.keyOf(this.mapping.tableOf(row)).includes(field) ||
      row.relations.some(({ property }) =>
        this.mapping.tableAt(row).foreignKeys.get(property)?.fields.includes(field),
      )
    );
  }

  private heldFields(model: string, entity: Data): string[] {
    const fields = [...this.mapping.table(model).columns.keys(), ...computedFieldsOf(this.client, model)];
    return fields.filter((field) => Object.hasOwn(entity, field));
  }

  /** Selects of another row what was loaded of this one, but for its lists, whose filters we cannot know. */
  private shapeOf(model: string, loaded: unknown, above: readonly unknown[]): unknown {
    if (!isData(loaded)) return true;
    const select = selecting(this.heldFields(model, loaded));
    for (const [property, { model: other }] of this.mapping.table(model).foreignKeys)
      if (loaded[property] !== undefined && !above.includes(loaded))
        select[property] = this.shapeOf(other, loaded[property], [...above, loaded]);
    return { select: Object.keys(select).length > 0 ? select : selecting(this.mapping.keyOf(model)) };
  }
}

function isWritten({ relations }: Row, property: string): boolean {
  return relations.some((relation) => relation.property === property && relation.value !== undefined);
}
