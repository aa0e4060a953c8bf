import { type EntityManager, type EntityProperty, Utils } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { readColumn, toStored } from './columns.js';
import { describe, isLink, metaOf, tieOf } from './mapping.js';
import { targetOf } from './relations.js';
import { type Key, keyOf, partsOf, textOf } from './select.js';

export function identityOf(em: EntityManager, row: Row): string | undefined {
  if (!row.isNew) return textOf(keyOf(row.entity));
  const tie = tieOf(row);
  const partsFor = (prop: EntityProperty): Key => {
    // A new child is only tied to its parent when it is staged.
    if (row.parent && tie?.fieldNames.includes(prop.fieldNames[0] as string)) {
      const key = keyOf(row.parent.entity);
      return prop.fieldNames.map((column) => key[tie.fieldNames.indexOf(column)]);
    }
    const held = (row.entity as Data)[prop.name];
    const target = targetOf(held);
    return target ? keyOf(target) : partsOf(toStored(em, prop, held));
  };
  const key = metaOf(row.entity).getPrimaryProps().flatMap(partsFor);
  return key.some((part) => part == null) ? undefined : textOf(key);
}

/** What deleting a row would lose. A new row gets its version and its defaults by itself. */
export function contentOf(row: Row): Map<string, unknown> {
  const content = new Map<string, unknown>();
  for (const prop of metaOf(row.entity).props) {
    if (prop.embedded || prop.primary || prop.version || prop.onUpdate) continue;
    if (['none', 'parent'].includes(describe(row, prop.name))) continue;
    if (prop.name === metaOf(row.entity).root.discriminatorColumn) continue;
    const held = readColumn(row.entity, prop.name);
    if (Utils.isCollection(held)) content.set(prop.name, held.isInitialized() ? held.getItems() : undefined);
    else if (isLink(prop)) content.set(prop.name, targetOf(held) ?? held);
    else if (held === undefined || held !== prop.default) content.set(prop.name, held);
  }
  return content;
}
