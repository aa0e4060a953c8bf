import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { keyText } from '../../runtime/entity/key-text.js';
import type { Work } from '../saving/work.js';
import { ownValue } from './columns.js';
import type { Relation } from './mapping.js';
import type { Save } from './save.js';

/** What a patch does to a list of which `update` asked for a part. */
interface ListEdit {
  readonly row: Row;
  readonly relation: Relation;
  readonly gone: readonly object[];
  readonly added: readonly object[];
}

export function partialEdits({ mapping }: Save, { rows }: Work): ListEdit[] {
  const leaving = new Map<object, Row[]>();
  for (const row of rows) if (row.from) addTo(leaving, row.from.parent.entity, row);
  const entities = (list: readonly Row[]): object[] => list.map(({ entity }) => entity);
  return rows.flatMap((row) =>
    row.relations
      .filter(({ isPartial }) => isPartial)
      .map(({ property, rows: children, link, unlink }) => {
        const moved = leaving.get(row.entity)?.filter(({ from }) => from?.property === property) ?? [];
        return {
          row,
          relation: mapping.relation(row, property) as Relation,
          gone: [...entities([...children.filter(({ op }) => op === 'remove'), ...moved]), ...unlink],
          added: [...entities(children.filter(({ op }) => op === 'create' || op === 'move')), ...link],
        };
      }),
  );
}

/** An eager list came whole with its row, so it is kept whole. */
export function editEagerLists({ edits }: Save, lists: readonly ListEdit[]): void {
  for (const { row, relation, gone, added } of lists) {
    const held = ownValue(relation, row.entity);
    if (Array.isArray(held))
      edits.set(
        row.entity,
        relation,
        edited(held, gone, added, (child) => child),
      );
  }
}

/** So is a `@RelationId`. New rows must have their keys. */
export function editRelationIds({ mapping, edits }: Save, lists: readonly ListEdit[]): void {
  for (const { row, relation, gone, added } of lists) {
    for (const relationId of mapping.meta(row).relationIds) {
      const { propertyName } = relationId;
      const held = (row.entity as Data)[propertyName];
      if (relationId.relation !== relation || !Array.isArray(held)) continue;
      const idsOf = (children: readonly object[]): unknown[] => {
        const view: Data = { [relation.propertyName]: children };
        relationId.setValue(view);
        return view[propertyName] as unknown[];
      };
      const ids = edited(held, idsOf(gone), idsOf(added), (id) => keyText(id) ?? JSON.stringify(id));
      edits.assign(row.entity as Data, propertyName, ids);
    }
  }
}

function edited(
  list: readonly unknown[],
  gone: readonly unknown[],
  added: readonly unknown[],
  nameOf: (item: unknown) => unknown,
): unknown[] {
  const dropped = new Set([...gone, ...added].map(nameOf));
  return [...list.filter((item) => !dropped.has(nameOf(item))), ...added];
}
