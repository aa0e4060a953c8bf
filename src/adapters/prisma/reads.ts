import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { keyText } from '../../runtime/entity/key-text.js';
import type { Locked, Pair, Reads } from '../saving/store.js';
import { groupBy } from '../saving/work.js';
import { type Client, extensionsOf } from './client.js';
import {
  findEach,
  inStatements,
  keyOfRow,
  pointerTo,
  type Search,
  selecting,
  textOf,
  tiesOf,
  tupleOf,
  whereAmong,
} from './identity.js';
import { lockEach } from './lock.js';
import type { Mapping, Relation } from './mapping.js';

export class PrismaReads implements Reads {
  constructor(
    private readonly client: Client,
    private readonly mapping: Mapping,
    /** The rows that the transaction has locked already, as they were then. */
    private readonly held?: ReadonlyMap<object, Data>,
  ) {}

  async lock(rows: readonly Row[]): Promise<(Locked | undefined)[]> {
    const { mapping } = this;
    const model = mapping.tableOf(rows[0] as Row);
    const read = new Set<string>();
    for (const row of rows) {
      if (row.version) read.add(row.version.property);
      for (const field of mapping.tie(row)?.fields ?? []) read.add(field);
      for (const { property } of row.relations) {
        const { holder, fields } = mapping.relation(row, property) as Relation;
        if (holder === 'parent') for (const field of fields) read.add(field);
      }
    }
    const tuples = rows.map((row) => keyOfRow(mapping, row));
    const search = { model, fields: mapping.keyOf(model), tuples, select: selecting([...read]) };
    const held = rows.length === 1 ? this.held?.get((rows[0] as Row).entity) : undefined;
    const stored = held && [...read].every((field) => field in held) ? [held] : await this.lockShown(search);
    return rows.map((row, index) => {
      const found = stored[index];
      return (
        found && {
          version: row.version && found[row.version.property],
          isUnder: () => has(found, tiesOf(mapping, row)),
          pointsAt: (property, entity) =>
            has(found, pointerTo(mapping.relation(row, property) as Relation, entity)),
        }
      );
    });
  }

  /** An extension may hide rows, as for soft deletion, and raw SQL goes around it. */
  private async lockShown(search: Search): Promise<(Data | undefined)[]> {
    const { client, mapping } = this;
    const locked = await lockEach(client, mapping, search);
    if (locked && extensionsOf(client, search.model, 'findMany').length === 0) return locked;
    const shown = await findEach(client, mapping, search);
    return shown.map((row, index) => row && (locked ?? shown)[index]);
  }

  async areTaken(rows: readonly Row[]): Promise<boolean[]> {
    const { client, mapping } = this;
    const { key } = rows[0] as Row;
    const model = mapping.tableOf(rows[0] as Row);
    const isUnique =
      [mapping.keyOf(model), ...mapping.table(model).uniques.values()].some((fields) =>
        fields.every((field) => key.includes(field)),
      ) || key.some((field) => mapping.settings(model).unique?.includes(field));
    const tieOf = (row: Row): readonly string[] => (isUnique ? [] : (mapping.tie(row)?.fields ?? []));
    // Nothing is under a parent that is not stored yet.
    const asked = rows.filter((row) => tieOf(row).length === 0 || !row.parent?.isNew);
    const taken = new Set<Row>();
    for (const group of groupBy(asked, (row) => tieOf(row).join()).values()) {
      const fields = [...new Set([...key, ...tieOf(group[0] as Row)])];
      const tuples = group.map((row) =>
        tupleOf(model, fields, isUnique ? row.entity : { ...row.entity, ...tiesOf(mapping, row) }),
      );
      const search = { model, fields, tuples, select: {} };
      // A row that an extension hides has its key all the same.
      const mayHide = extensionsOf(client, model, 'findMany').length > 0;
      const found =
        (mayHide && (await lockEach(client, mapping, search, { isOnlyRead: true }))) ||
        (await findEach(client, mapping, search));
      for (const [index, row] of group.entries()) if (found[index]) taken.add(row);
    }
    return rows.map((row) => taken.has(row));
  }

  async areJoined(pairs: readonly Pair[]): Promise<boolean[]> {
    const { client, mapping } = this;
    const { parent, property } = pairs[0] as Pair;
    const model = mapping.tableOf(parent);
    const other = (mapping.relation(parent, property) as Relation).model;
    const key = mapping.keyOf(other);
    const answers: boolean[][] = [];
    for (const batch of inStatements(mapping, pairs, 2)) {
      const children = batch.map(({ entity }) => tupleOf(other, key, entity));
      const parents = await findEach(client, mapping, {
        model,
        fields: mapping.keyOf(model),
        tuples: batch.map((pair) => keyOfRow(mapping, pair.parent)),
        select: { [property]: { where: whereAmong(key, children), select: selecting(key) } },
      });
      const held = new Map<Data | undefined, Set<string>>();
      for (const found of new Set(parents)) {
        const joined = (found?.[property] ?? []) as Data[];
        held.set(found, new Set(joined.map((child) => textOf(tupleOf(other, key, child)))));
      }
      answers.push(children.map((child, index) => held.get(parents[index])?.has(textOf(child)) ?? false));
    }
    return answers.flat();
  }
}

function has(found: Data, foreignKey: Data): boolean {
  return Object.keys(foreignKey).every((field) => keyText(found[field]) === keyText(foreignKey[field]));
}
