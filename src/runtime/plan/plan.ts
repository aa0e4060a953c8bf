import type { Data } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import type { Storage } from '../api/adapter.js';
import type { Change } from '../api/change.js';
import type { FieldWrite, PatchOptions } from '../api/options.js';
import type { Item } from '../check/items.js';
import { pathTo, step, type Trail, toPath } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { plainJson } from '../entity/json.js';
import { isPromise } from '../entity/loaded.js';
import {
  describePath,
  detached,
  isSliced,
  isUnselected,
  isView,
  orEmpty,
  pathsOf,
} from '../entity/mongoose.js';
import { stored, storedColumn } from '../entity/properties.js';
import type { ChildField, Field } from '../prepare/input.js';
import type { Fetched } from './fetched.js';
import type { Moves } from './moves.js';
import { mayWrite, refuseUnloaded } from './refusals.js';
import type { Repeats } from './repeats.js';
import { Staging } from './staging.js';
import type { Target, Write } from './target.js';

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

/** An object of the input, and the member that it is for. */
type ItemFor = Pick<Item, 'member' | 'value' | 'trail'>;

/** Loaded entities, by `namingOf` their field and then by the ID or value that names them. */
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
  /** Every existing entity that it looked at. Kept only where calls may overlap. */
  reached: Target[] | undefined = undefined;
  root: Target | undefined = undefined;
  staging: Staging | undefined = undefined;
  /** How many relations it went into. From two on, or back at the root, it may meet one entity twice. */
  relations = 0;
  repeats: Repeats | undefined = undefined;
  moves: Moves | undefined = undefined;
  fetched: Fetched | undefined = undefined;
  /** The children that it reached in lists with a `position`. */
  placed: Map<Data, Target> | undefined = undefined;
  /** What `createMissing` makes, by how it is named. */
  made: Map<string, Target> | undefined = undefined;
  /** What `authorizeField` is to be asked. */
  readonly fieldWrites: FieldWrite[] | undefined;

  constructor(
    limits: Limits,
    readonly options: PatchOptions,
    /** Absent if the input is too faulty to load its links. */
    readonly links: Links | undefined,
  ) {
    super(limits);
    const isStored = options.adapter !== undefined;
    this.touched = isStored || options.validate !== undefined ? [] : undefined;
    this.fieldWrites = options.authorizeField === undefined ? undefined : [];
    this.removed = isStored ? [] : undefined;
    this.keyed = isStored ? new Set() : undefined;
  }

  /** The root has no site. */
  target(
    site: Site<Field> | undefined,
    { member, value, trail }: ItemFor,
    entity: Data,
    state: Target['state'],
  ): Target {
    const { input } = member;
    const parent = site?.parent;
    const isPlain = entity.constructor === Object && parent?.paths === undefined;
    const target: Target = {
      type: input.type,
      entity,
      parent,
      property: site?.field.property,
      input,
      value,
      trail,
      state,
      isNew: state === 'new',
      isRow: false,
      isPlain,
      paths: undefined,
      isMapped: false,
      isChanged: false,
      from: undefined,
    };
    if (!isPlain || this.options.adapter !== undefined) this.map(target);
    if (this.reached !== undefined && state === 'existing') this.reached.push(target);
    if (site !== undefined) this.noteChild(site.field, target);
    return target;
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
    this.changes.push({
      op,
      path: pathTo(target.trail, field.name),
      type: target.type,
      target: target.entity,
      before: target.paths === undefined ? before : snapshotOf(field, before),
      after,
    });
  }

  storageOf(target: Target, property: string): Storage {
    const { isRow, paths, entity, isNew } = target;
    const storage = (isRow && this.options.adapter?.describe(target, property)) || 'column';
    return paths && storage === 'column' ? describePath(paths, entity, property, isNew) : storage;
  }

  /** What an object holds for a field; `undefined` if that is not loaded. */
  read(target: Target, field: Field): unknown {
    const value = target.isMapped === true ? this.readMapped(target, field) : stored(target.entity, field);
    return value === undefined ? this.unset(target, field) : value;
  }

  /** The same, for a field that the patch goes into, and so must be loaded. */
  readLoaded(target: Target, field: Field): unknown {
    const value = this.read(target, field);
    if (isPromise(value))
      refuseUnloaded(target, field, 'It holds a promise. Await it, and put the result in its place.');
    if (value !== undefined || target.isNew) return value;
    return refuseUnloaded(
      target,
      field,
      target.paths && isUnselected(target.paths, target.entity, field.property)
        ? 'Select it in the query. A slice of a list is not enough.'
        : "Load it first (see relations(input)), or pass undefinedIs: 'null' if the store leaves empty fields out.",
    );
  }

  /** Writes a field: at the commit, unless the object is ours. */
  write(target: Target, field: Field, before: unknown, after: unknown): void {
    // An ORM may carry a new object's relations over to the loaded entities on their other side.
    const isOurs = target.state === 'new' || target.state === 'copy';
    if (!isOurs || this.storageOf(target, field.property) === 'relation')
      this.defer(target, field, before, after);
    else if (this.admits(target, field, after)) this.stage(target.entity, field.property, after);
  }

  /** Writes a field and records that as a `set`. A new object or a value is recorded whole, by its parent. */
  set(target: Target, field: Field, before: unknown, after: unknown): void {
    if (target.state === 'existing') {
      this.defer(target, field, before, after);
      this.alter('set', target, field, before, after);
    } else this.write(target, field, before, after);
  }

  /** Writes to an object of ours. */
  stage(object: Data, property: string, value: unknown, isFallback?: boolean): void {
    this.staged().put(object, property, value, isFallback);
  }

  staged(): Staging {
    this.staging ??= new Staging();
    return this.staging;
  }

  private defer(target: Target, field: Field, before: unknown, after: unknown): void {
    if (this.admits(target, field, after)) this.writes.push({ target, field, before, after });
  }

  /** Whether the store would keep a write. If so, the object counts as changed. */
  private admits(target: Target, field: Field, after: unknown): boolean {
    if (target.isMapped === true && !mayWrite(this, target, field, after)) return false;
    target.isChanged = true;
    return true;
  }

  /** Finds out whether a store has a say in an object. */
  private map(target: Target): void {
    const { entity, parent, property, isPlain } = target;
    target.isRow =
      this.options.adapter !== undefined &&
      (!parent || this.storageOf(parent, property as string) === 'relation');
    target.paths = isPlain ? undefined : pathsOf(entity, parent?.paths, property);
    target.isMapped = target.isRow || target.paths !== undefined;
  }

  private noteChild(field: Field, target: Target): void {
    if (target.entity === this.root?.entity) this.relations++;
    if (field.kind === 'child' && field.position !== undefined) this.place(target);
  }

  private place(target: Target): void {
    // A child that has moved is numbered where it arrived, though its removal may be planned later.
    if (this.placed?.get(target.entity)?.from) return;
    this.placed = (this.placed ?? new Map()).set(target.entity, target);
  }

  private readMapped(target: Target, field: Field): unknown {
    const { entity, isRow, paths } = target;
    const { adapter } = this.options;
    const part = this.fetched?.partOf(entity, field.property);
    if (part) return part;
    const value =
      isRow && adapter?.read && this.storageOf(target, field.property) === 'relation'
        ? adapter.read(entity, field.property)
        : storedColumn(entity, field, isRow ? adapter : undefined);
    if (!paths || value === undefined) return value;
    if (Array.isArray(value)) return isSliced(paths, entity, field.property) ? undefined : value;
    return isView(value) && isUnselected(paths, entity, field.property) ? undefined : orEmpty(value);
  }

  /** What a field that holds `undefined` counts as. */
  private unset({ entity, isNew, paths }: Target, { property }: Field): null | undefined {
    if (this.options.undefinedIs !== 'null' || isNew) return undefined;
    return paths && isUnselected(paths, entity, property) ? undefined : null;
  }
}

/** Mongoose's lists, Maps and views are edited in place, and a change must keep showing what they were. */
function snapshotOf(field: Field, value: unknown): unknown {
  return field.kind === 'json' ? plainJson(value) : detached(value);
}
