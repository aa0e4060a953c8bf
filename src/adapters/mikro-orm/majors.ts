// What differs between MikroORM 6 and 7.
import type { EntityManager, EntityMetadata, EntityProperty } from '@mikro-orm/core';
import * as orm from '@mikro-orm/core';

// MikroORM 5 has none of these, and a named import would fail before `checkVersion` could say why.
export const { raw, ReferenceKind, ScalarReference } = orm;

let version: string | undefined;

export function checkVersion(): void {
  // A bundle may not know its version, and then passes.
  version ??= orm.Utils.getORMVersion();
  if (/^([0-5]|6\.[0-5])\./.test(version))
    throw new TypeError(
      `mikroOrmAdapter needs MikroORM 6.6 or later, but this is ${version}. Upgrade @mikro-orm/core.`,
    );
}

export function allMetadata(em: EntityManager): EntityMetadata[] {
  const all: object = em.getMetadata().getAll();
  return all instanceof Map ? [...all.values()] : Object.values(all);
}

/** What MikroORM's methods call an entity by: its name in 6, and its class in 7. */
export function nameOf(em: EntityManager, meta: EntityMetadata): string {
  return em.getMetadata().getAll() instanceof Map ? (meta.class as never) : meta.className;
}

/** The entity whose table has all of this one's columns: the base, unless each class has a table. */
export function tableMeta(meta: EntityMetadata): EntityMetadata {
  return (meta.root as { inheritanceType?: string }).inheritanceType === 'tpt' ? meta : meta.root;
}

/** A timestamp as MikroORM compares its own version. On SQLite, 6 only matches text. */
export function asVersion(em: EntityManager, prop: EntityProperty, time: Date): unknown {
  return em.getPlatform().quoteVersionValue?.(time, prop) ?? time;
}
