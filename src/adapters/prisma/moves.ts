import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { keyText } from '../../runtime/entity/key-text.js';
import { asStored, type Work } from '../saving/work.js';
import { tiesOf } from './identity.js';
import type { Mapping } from './mapping.js';

/** The fields that tie a moved row to the parent it leaves, and not to the one it joins. */
function leftFields(mapping: Mapping, row: Row): string[] {
  const joined = mapping.tie(row)?.fields ?? [];
  return (mapping.tie(asStored(row))?.fields ?? []).filter((field) => !joined.includes(field));
}

/** One NULL ends a foreign key, so a required field that it shares with others, such as a tenant, stays. */
function clearedFields(mapping: Mapping, row: Row): string[] {
  const { columns } = mapping.tableAt(row);
  return leftFields(mapping, row).filter((field) => columns.get(field)?.isOptional);
}

export function movedFields(mapping: Mapping, row: Row): string[] {
  return row.from ? [...clearedFields(mapping, row), ...(mapping.tie(row)?.fields ?? [])] : [];
}

export function moveData(mapping: Mapping, row: Row): Data {
  return {
    ...Object.fromEntries(clearedFields(mapping, row).map((field) => [field, null])),
    ...tiesOf(mapping, row),
  };
}

export function refuseImpossibleMoves(mapping: Mapping, { moves }: Work): void {
  for (const row of moves) {
    const key = mapping.keyOf(mapping.tableOf(row));
    const stored = { ...row.entity, ...Object.fromEntries(mapping.ties(asStored(row))) } as Data;
    const refuse = (reason: string): never => {
      throw new TypeError(
        `A ${row.type} cannot move to "${row.parent?.type}.${row.property}": ${reason}, or take MOVE out of allow.`,
      );
    };
    for (const [field, value] of mapping.ties(row))
      if (key.includes(field) && keyText(value) !== keyText(stored[field]))
        refuse('its parent is part of its primary key. Give it a key of its own');
    const left = leftFields(mapping, row);
    if (left.length > 0 && clearedFields(mapping, row).length === 0)
      refuse(`"${left[0]}", which ties it to the list that it leaves, is required. Make that optional`);
  }
}
