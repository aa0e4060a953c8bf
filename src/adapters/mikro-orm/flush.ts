import {
  type ChangeSet,
  type EntityManager,
  type EntityMetadata,
  OptimisticLockError,
  Utils,
  wrap,
} from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { versionConflict } from '../../runtime/api/messages.js';
import { PatchError } from '../../runtime/api/patch-error.js';
import type { Work } from '../saving/work.js';
import { allMetadata, nameOf } from './majors.js';
import { metaOf, tieOf } from './mapping.js';
import { showTies } from './stage.js';
import type { Twins } from './twins.js';
import { earlyChanges } from './write-order.js';

export type Change = ChangeSet<Data>;

const hooked = new WeakMap<object, boolean>();

/** Whether any of the application's code gets to see entities during a flush. */
export function isWatched(em: EntityManager): boolean {
  const hasCode = ({ hooks, props }: EntityMetadata): boolean =>
    Object.values(hooks).some((list) => list.length > 0) ||
    props.some(
      (prop) => prop.onCreate?.length || prop.onUpdate?.length || (prop.getter && prop.persist !== false),
    );
  const metadata = em.getMetadata();
  if (!hooked.has(metadata)) hooked.set(metadata, allMetadata(em).some(hasCode));
  return hooked.get(metadata) || em.getEventManager().getSubscribers().size > 0;
}

/** Flushes the fork, and returns the change sets that it wrote. */
export async function flush(
  em: EntityManager,
  work: Work,
  twins: Twins,
  watched: boolean,
): Promise<Change[]> {
  const written: Change[] = [];
  const ties = new Set(work.rows.flatMap((row) => tieOf(row)?.name ?? []));
  const tied = [...work.inserts, ...work.moves];
  const unitOfWork = em.getUnitOfWork();
  // The one step between `onFlush` and the statements. Hooks before and after it see the usual types.
  const steps = unitOfWork as unknown as { getChangeSetGroups(): unknown };
  const group = steps.getChangeSetGroups.bind(unitOfWork);
  steps.getChangeSetGroups = () => {
    for (const change of unitOfWork.getChangeSets()) written.push(change as Change);
    awaitParentKeys(tied, twins, written);
    const early = [...earlyChanges(unitOfWork, ties)].map(([change, type]) => ({
      change,
      type,
      usual: change.type,
    }));
    for (const { change, type } of early) change.type = type;
    const groups = group();
    for (const { change, usual } of early) change.type = usual;
    return groups;
  };
  try {
    await em.flush();
    for (const row of tied) showTies(row, twins.find(row.entity)?.entity ?? row.entity);
    if (watched && hasStragglers(em, written)) await em.flush();
  } catch (error) {
    throw error instanceof OptimisticLockError ? asConflict(error, work, twins) : error;
  }
  return written;
}

/** A `mapToPk` relation cannot hold a parent that has no key yet, so it gets MikroORM's placeholder for that key. */
function awaitParentKeys(rows: readonly Row[], twins: Twins, changes: readonly Change[]): void {
  const waiting = new Map(
    rows.filter((row) => row.parent?.isNew && tieOf(row)?.mapToPk).map((row) => [twins.of(row.entity), row]),
  );
  for (const { entity, payload } of changes) {
    const row = waiting.get(entity);
    const tie = row && tieOf(row);
    if (!tie || !row.parent || entity[tie.name] != null) continue;
    entity[tie.name] = wrap(row.parent.entity, true).__identifier;
    payload[tie.name] = entity[tie.name];
  }
}

/** Whether an entity's hook changed another, too late for that to get a change set. */
function hasStragglers(em: EntityManager, written: readonly Change[]): boolean {
  const done = new Set<object>(written.map(({ entity }) => entity));
  const comparator = em.getComparator();
  return [...em.getUnitOfWork().getIdentityMap()].some((entity) => {
    const { __originalEntityData: stored, __initialized: isLoaded } = wrap(entity, true);
    if (done.has(entity) || !stored || !isLoaded) return false;
    return Utils.hasObjectKeys(
      comparator.diffEntities(nameOf(em, metaOf(entity)), stored, comparator.prepareEntity(entity)),
    );
  });
}

/** MikroORM's own `version` also guards a row whose input has none. */
function asConflict(cause: OptimisticLockError, { rows }: Work, twins: Twins): Error {
  const original = twins.find(cause.getEntity() ?? {})?.original;
  const row = rows.find(({ entity }) => entity === original);
  if (!row) return cause;
  const path = row.version?.path ?? row.path;
  return new PatchError([{ code: 'VERSION_CONFLICT', path, message: versionConflict(row.type) }], [], {
    cause,
  });
}
