import type { Data } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import type { Place } from '../api/adapter.js';
import type { PatchOptions } from '../api/options.js';
import type { Item } from '../check/items.js';
import { equalScalars } from '../entity/equal.js';
import { copyJson } from '../entity/json.js';
import { isBareKey } from '../entity/loaded.js';
import { isCastable, keyProperty } from '../entity/mongoose.js';
import { type Field, isRelation } from '../prepare/input.js';
import { toField } from '../prepare/prepare.js';
import type { Plan } from './plan.js';
import { siteOf } from './plan.js';
import type { Target } from './target.js';

/** The root's item, with the fields that the `set` option overrides only checked. */
export function overridden(item: Item, { set = {}, adapter }: PatchOptions, entity: Data | undefined): Item {
  const { input } = item.member;
  const root: Place = {
    type: input.type,
    entity: entity ?? {},
    isNew: !entity,
    parent: undefined,
    property: undefined,
  };
  const columnsOf = (property: string): readonly string[] => adapter?.columnsOf?.(root, property) ?? [];
  // A relation and the scalar that holds its key are two ways to one column.
  const taken = new Set(Object.keys(set).flatMap(columnsOf));
  const isSet = ({ property }: Field): boolean =>
    Object.hasOwn(set, property) ||
    (columnsOf(property).length > 0 && columnsOf(property).every((column) => taken.has(column)));
  const swap = new Map(
    input.fields.map((field): [Field, Field] => [
      field,
      isSet(field)
        ? {
            ...field,
            isWritten: false,
            primitive: 'none',
            op: 'SET',
            group: identifies(field.kind) ? field.group : undefined,
          }
        : field,
    ]),
  );
  const swapped = (field: Field): Field => swap.get(field) ?? field;
  const fields = input.fields.map(swapped);
  const byName = new Map(fields.map((field) => [field.name, field]));
  return {
    ...item,
    member: { ...item.member, input: { ...input, fields, byName, key: input.key.map(swapped) } },
  };
}

/** Plans the `set` option. What is wrong with it is the server's fault, and so no issue. */
export function planServerWrites(plan: Plan, root: Target): void {
  const { input, entity, type, isNew, paths } = root;
  for (const [name, value] of Object.entries(plan.options.set ?? {})) {
    const isKey = input.key.some((part) => part.property === name);
    const property = paths && isKey ? keyProperty(paths, name) : name;
    const storage = plan.storageOf(root, property);
    const fault =
      (name === input.version?.property && 'it is the version, which the patch raises') ||
      (isKey && !isNew && 'it is the key, which cannot be changed') ||
      ((storage === 'none' || name === '__proto__') && 'it is not stored') ||
      (storage === 'relation' &&
        [value].flat().some((each) => isBareKey(each, [])) &&
        'it is a relation, so give it an entity, or set its foreign key') ||
      (paths && !isCastable(paths, property, value) && 'its schema cannot cast the value');
    if (fault) throw new TypeError(`The option "set" cannot write "${type}.${name}": ${fault}.`);

    const known = input.fields.find((field) => field.property === name);
    const isLink = storage === 'relation' || (known !== undefined && isRelation(known));
    const isScalar = known?.kind === 'scalar' || known?.kind === 'json';
    const field = toField({
      name: property,
      kind: isLink ? 'link' : 'scalar',
      type: isScalar ? known.type : 'JSON',
      ...(isScalar && { list: known.list }),
    });
    if (isLink && plan.fetched?.has(siteOf(plan, root, field), true) === false) continue;
    const before = isLink && Array.isArray(value) ? plan.readLoaded(root, field) : plan.read(root, field);
    if (isLink ? before === value : equalScalars(field, before, value)) continue;
    // An unknown property may hold an entity, which must stay itself.
    const after = isScalar ? copyJson(value) : Array.isArray(value) ? [...value] : value;
    plan.write(root, field, before, after);
    if (isKey) plan.keyed?.add(root);
    if (!isNew)
      plan.changes.push({ op: 'set', path: [], type, target: entity, before, after, property: name });
  }
}
