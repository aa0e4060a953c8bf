import type { PrismaModel, PrismaModels, PrismaRelation } from '../../adapters/prisma/models.js';

/** A model as Prisma describes it to generators. */
export interface DmmfModel {
  readonly name: string;
  readonly fields: readonly DmmfField[];
  readonly primaryKey: { readonly fields: readonly string[] } | null;
  readonly uniqueFields: readonly (readonly string[])[];
}

interface DmmfField {
  readonly name: string;
  readonly type: string;
  readonly isList: boolean;
  readonly isRequired: boolean;
  readonly isId: boolean;
  readonly isUnique: boolean;
  readonly isUpdatedAt?: boolean;
  readonly hasDefaultValue: boolean;
  readonly relationName?: string;
  readonly relationFromFields?: readonly string[];
}

export function toModels(models: readonly DmmfModel[]): PrismaModels {
  const byName = new Map(models.map((model) => [model.name, model]));
  return Object.fromEntries(models.map((model) => [model.name, toModel(model, byName)]));
}

function toModel(model: DmmfModel, models: ReadonlyMap<string, DmmfModel>): PrismaModel {
  const relations = model.fields.flatMap((field) => {
    const other = field.relationName === undefined ? undefined : models.get(field.type);
    const relation = other && toRelation(field, other);
    return relation ? [[field.name, relation] as const] : [];
  });
  return {
    key: keyOf(model),
    defaults: namesOf(model, (field) => field.hasDefaultValue || field.isUpdatedAt),
    unique: namesOf(model, (field) => field.isUnique),
    relations: Object.fromEntries(relations),
  };
}

/** A model without an `@id` is known by a `@unique` whose fields are required. */
function keyOf(model: DmmfModel): readonly string[] {
  const required = namesOf(model, (field) => field.isRequired);
  const candidates = [
    model.primaryKey?.fields ?? namesOf(model, (field) => field.isId),
    ...namesOf(model, (field) => field.isUnique).map((name) => [name]),
    ...model.uniqueFields,
  ];
  return candidates.find((key) => key.length > 0 && key.every((name) => required.includes(name))) ?? [];
}

/** `undefined` for a relation whose other side the client ignores. */
function toRelation(field: DmmfField, other: DmmfModel): PrismaRelation | undefined {
  const model = other.name;
  // What a row points at does not depend on it, and others may point there too.
  if (field.relationFromFields?.length)
    return { model, ownKey: field.relationFromFields, onRemove: 'detach' };
  const back = other.fields.find((each) => each !== field && each.relationName === field.relationName);
  if (!back) return undefined;
  const childKey = back.relationFromFields ?? [];
  if (childKey.length === 0) return { model, manyToMany: true };
  return { model, childKey, onRemove: back.isRequired ? 'delete' : 'detach' };
}

function namesOf({ fields }: DmmfModel, test: (field: DmmfField) => boolean | undefined): string[] {
  return fields.filter(test).map(({ name }) => name);
}
