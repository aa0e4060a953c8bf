import type { Data } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import type { Place, Storage } from '../api/adapter.js';
import type { Change } from '../api/change.js';
import { NotLoadedFieldError } from '../api/not-loaded-field-error.js';
import type { PatchOptions } from '../api/options.js';
import { printPath } from '../api/patch-error.js';
import { pathTo, step, type Trail, toPath } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { stored } from '../entity/properties.js';
import type { Field, Input } from '../prepare/input.js';
import { type ChildField, isRelation } from '../prepare/input.js';

/** An object that the patch reaches. */
export interface Target extends Place {
  readonly entity: Data;
  readonly parent: Target | undefined;
  readonly input: Input;
  readonly trail: Trail;
  /** Only an `existing` object is the caller's. A `copy` of a value and a `new` object are written at once. */
  readonly state: 'existing' | 'copy' | 'new';
  /** The adapter keeps it in a row of its own. */
  readonly isRow: boolean;
  isChanged: boolean;
}

/** One field of one target: where a child, a value or a link stands. */
export interface Site<Kind extends Field = ChildField> {
  readonly plan: Plan;
  readonly parent: Target;
  readonly field: Kind;
  /** Leads to the field. */
  readonly trail: Trail;
}

export function siteOf<Kind extends Field>(plan: Plan, parent: Target, field: Kind): Site<Kind> {
  return { plan, parent, field, trail: step(parent.trail, field.name) };
}

/** A write that waits until the whole patch is known to be good. */
export interface Write {
  readonly target: Target;
  readonly field: Field;
  readonly before: unknown;
  readonly after: unknown;
}

/** Loaded entities by type and key. */
export type Links = ReadonlyMap<string, ReadonlyMap<string, Data>>;

/** What a patch would do, gathered while its input is checked. */
export class Plan extends Walk {
  readonly changes: Change[] = [];
  readonly writes: Write[] = [];
  /** Every new or changed object, parents last. Kept only for validation and adapters. */
  readonly touched: Target[] | undefined;
  readonly removed: Target[] | undefined;
  /** The new objects whose key the client chose. */
  readonly keyed: Set<Target> | undefined;
  root: Target | undefined = undefined;
  /** How many relations it went into. From two on, or back at the root, it may meet one entity twice. */
  relations = 0;

  constructor(
    limits: Limits,
    readonly options: PatchOptions,
    /** Absent if the input is too faulty to load its links. */
    readonly links: Links | undefined,
  ) {
    super(limits);
    this.touched = options.validate || options.adapter ? [] : undefined;
    this.removed = options.adapter && [];
    this.keyed = options.adapter && new Set();
  }

  /** The root has no site. */
  target(site: Site | undefined, input: Input, entity: Data, state: Target['state'], trail: Trail): Target {
    if (entity === this.root?.entity) this.relations++;
    const isRow = site
      ? this.storageOf(site.parent, site.field.property) === 'relation'
      : this.options.adapter !== undefined;
    return {
      type: input.type,
      entity,
      parent: site?.parent,
      property: site?.field.property,
      input,
      trail,
      state,
      isNew: state === 'new',
      isRow,
      isChanged: false,
    };
  }

  /** Records a child that comes to `holder`. */
  gain(op: 'create' | 'link', holder: Target, trail: Trail, type: string, child: unknown): void {
    this.changes.push({
      op,
      path: toPath(trail),
      type,
      target: holder.entity,
      before: undefined,
      after: child,
    });
  }

  /** Records a child that leaves `holder`. */
  lose(op: 'remove' | 'unlink', holder: Target, trail: Trail, type: string, child: unknown): void {
    this.changes.push({
      op,
      path: toPath(trail),
      type,
      target: holder.entity,
      before: child,
      after: undefined,
    });
  }

  /** Records a field's new value. */
  alter(op: 'set' | 'reorder', target: Target, field: Field, before: unknown, after: unknown): void {
    const path = pathTo(target.trail, field.name);
    this.changes.push({ op, path, type: target.type, target: target.entity, before, after });
  }

  storageOf(target: Target, property: string): Storage {
    return (target.isRow && this.options.adapter?.describe(target, property)) || 'column';
  }

  /** What an object holds for a field; `undefined` if that is not loaded. */
  read(target: Target, field: Field): unknown {
    const value = target.isRow ? this.readRow(target, field) : stored(target.entity, field);
    return value === undefined && this.options.undefinedIs === 'null' && !target.isNew ? null : value;
  }

  /** The same, for a field that the patch goes into, and so must be loaded. */
  readLoaded(target: Target, field: Field): unknown {
    const value = this.read(target, field);
    if (value !== undefined || target.isNew) return value;
    const fix =
      "Load it first (see relations(input)), or pass undefinedIs: 'null' if the store leaves empty fields out.";
    const path = printPath(pathTo(target.trail, field.name));
    throw new NotLoadedFieldError(
      `The patch needs "${target.type}.${field.property}" at ${path}, but it is not loaded. ${fix}`,
      path,
    );
  }

  /** Writes a field, now if the object is ours and else later. */
  write(target: Target, field: Field, before: unknown, after: unknown): void {
    const storage = this.storageOf(target, field.property);
    if (storage === 'none' && isRelation(field)) refuseUnknownRelation(target, field.property);
    if (storage === 'parent' || storage === 'none') {
      const why = storage === 'parent' ? `ties this ${target.type} to its parent` : 'is not stored';
      this.report(
        'NOT_ALLOWED',
        step(target.trail, field.name),
        `"${field.name}" ${why}, so it cannot be written. Leave it out.`,
      );
      return;
    }
    target.isChanged = true;
    // An ORM may carry a new object's relations over to the loaded entities on their other side.
    if (target.state === 'existing' || storage === 'relation')
      this.writes.push({ target, field, before, after });
    else target.entity[field.property] = after;
  }

  /** Writes a field and records that as a `set`. A new object or a copy is recorded whole, by its parent. */
  set(target: Target, field: Field, before: unknown, after: unknown): void {
    this.write(target, field, before, after);
    if (target.state === 'existing') this.alter('set', target, field, before, after);
  }

  private readRow(target: Target, field: Field): unknown {
    const { adapter } = this.options;
    const isAdapters = adapter?.read && this.storageOf(target, field.property) === 'relation';
    return isAdapters ? adapter.read?.(target.entity, field.property) : stored(target.entity, field);
  }
}

export function refuseUnknownRelation({ type }: Target, property: string): never {
  throw new TypeError(
    `The patch goes into "${type}.${property}", but the adapter knows no such relation. Add it to the mapping.`,
  );
}
