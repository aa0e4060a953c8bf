import { type ChangeSet, ChangeSetType, type EntityMetadata, type UnitOfWork } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { ReferenceKind } from './majors.js';
import { holderOf, isUnsaved } from './mapping.js';
import { related } from './relations.js';
import { keyOf, textOf } from './select.js';

type Change = ChangeSet<Data>;

/**
 * A flush inserts, then updates, then deletes, so a row could not take a unique value that another gives
 * up. These are the changes that have to go first for that, with the type that makes MikroORM run them early.
 * The database may have constraints that the mapping lacks, so every column counts but `ties`.
 */
export function earlyChanges(unitOfWork: UnitOfWork, ties: ReadonlySet<string>): Map<Change, ChangeSetType> {
  const changes = unitOfWork.getChangeSets() as Change[];
  const [creates, updates, deletes] = [ChangeSetType.CREATE, ChangeSetType.UPDATE, ChangeSetType.DELETE].map(
    (type) => changes.filter((change) => change.type === type),
  ) as [Change[], Change[], Change[]];
  const early = new Map<Change, ChangeSetType>();
  if (updates.length + deletes.length === 0 || creates.length + updates.length === 0) return early;

  const taken = new Values(ties);
  for (const changes of [creates, updates]) for (const change of changes) taken.add(change, change.payload);
  const givers = updates.filter((change) => taken.hasAny(change, change.originalEntity, change.payload));
  const given = new Values(ties);
  for (const change of givers) given.add(change, change.originalEntity, change.payload);
  for (const change of givers) {
    const needsInsert = change.meta.relations.some(
      (prop) => prop.name in change.payload && related(change.entity, prop).some(isUnsaved),
    );
    if (!needsInsert && !given.hasAny(change, change.payload)) early.set(change, ChangeSetType.UPDATE_EARLY);
  }

  for (const table of new Set(deletes.map(({ meta }) => meta.root))) {
    const frees = (change: Change): boolean =>
      change.meta.root === table && taken.hasAny(change, unitOfWork.getOriginalEntityData(change.entity));
    if (!deletes.some(frees)) continue;
    const going = withReferrers(table, deletes);
    if (!isHeld(unitOfWork, going, updates))
      for (const change of going) early.set(change, ChangeSetType.DELETE_EARLY);
  }
  return early;
}

/** Values by table and column, as a unique index might compare them. `names` has the columns to look at. */
class Values {
  private readonly tables = new Map<EntityMetadata, Map<string, Set<string>>>();

  constructor(private readonly ties: ReadonlySet<string>) {}

  add({ meta: { root } }: Change, data: Data | undefined, names = data): void {
    const columns = this.tables.get(root) ?? new Map<string, Set<string>>();
    this.tables.set(root, columns);
    for (const name in names) {
      const value = data?.[name];
      if (
        value == null ||
        typeof value === 'boolean' ||
        this.ties.has(name) ||
        name === root.discriminatorColumn
      )
        continue;
      columns.set(name, (columns.get(name) ?? new Set()).add(folded(value)));
    }
  }

  hasAny({ meta: { root } }: Change, data: Data | undefined, names = data): boolean {
    const columns = this.tables.get(root);
    for (const name in names) {
      const value = data?.[name];
      if (value != null && typeof value !== 'boolean' && columns?.get(name)?.has(folded(value))) return true;
    }
    return false;
  }
}

function folded(value: unknown): string {
  return (typeof value === 'string' ? value : textOf(value).replace(/^=/, '')).toLowerCase();
}

/** The deletes of a table, and of the tables that point at it. */
function withReferrers(table: EntityMetadata, deletes: readonly Change[]): Change[] {
  const tables = new Set([table]);
  const metas = new Set(deletes.map(({ meta }) => meta));
  for (const target of tables) {
    for (const { root, relations } of metas)
      if (relations.some((prop) => holderOf(prop) === 'parent' && prop.targetMeta?.root === target))
        tables.add(root);
  }
  return deletes.filter(({ meta }) => tables.has(meta.root));
}

/** Whether a foreign key or a join table lets go of one of these rows only later in the flush. */
function isHeld(unitOfWork: UnitOfWork, going: readonly Change[], updates: readonly Change[]): boolean {
  const tables = new Set(going.map(({ meta }) => meta.root));
  const keys = new Set(going.map(({ meta, entity }) => `${meta.root.className} ${textOf(keyOf(entity))}`));
  const letsGo = ({ meta, payload, originalEntity }: Change): boolean =>
    meta.relations.some(
      ({ name, targetMeta }) =>
        name in payload && keys.has(`${targetMeta?.root.className} ${textOf(originalEntity?.[name])}`),
    );
  return (
    updates.some(letsGo) ||
    unitOfWork
      .getCollectionUpdates()
      .some(
        ({ property }) =>
          property.kind === ReferenceKind.MANY_TO_MANY &&
          tables.has(property.targetMeta?.root as EntityMetadata),
      )
  );
}
