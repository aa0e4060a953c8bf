/** The newest model format that this version reads. A model that uses nothing of format 2 is written as format 1. */
export const MODEL_FORMAT = 2;

/**
 * Plain JSON that says what each derived input may do. The run time and the generated TypeScript
 * both come from it. Users keep it inside generated code, so a change of meaning needs a new format.
 */
export interface Model {
  readonly format: number;
  readonly limits?: Partial<Limits>;
  /** Source fields with a `@property` or `@computed`, by coordinate (`User.id`). */
  readonly fields?: Readonly<Record<string, SourceFieldModel>>;
  /** By input name. Where one printed type has several sets of rules, the others are `Name#2`, …. */
  readonly inputs: Readonly<Record<string, InputModel>>;
}

export interface Limits {
  /** How many objects may nest, the input itself included. */
  readonly maxDepth: number;
  /** How many list items, and members of merged JSON, one input may hold. */
  readonly maxItems: number;
}

export const DEFAULT_LIMITS: Limits = { maxDepth: 100, maxItems: 100_000 };

/** The run time recurses once per level; this many levels fit well inside any engine's stack. */
export const HIGHEST_MAX_DEPTH = 500;

export interface SourceFieldModel {
  readonly property?: string;
  readonly computed?: true;
}

export type InputModel = ObjectModel | UnionModel;

export interface ObjectModel {
  readonly kind: 'object';
  /** The source type. */
  readonly type: string;
  /** Present on entities, whether or not the input carries it. */
  readonly key?: readonly StoredField[];
  readonly version?: StoredField;
  /** The source is a hand-written `@oneOf` input. */
  readonly oneOf?: true;
  /** Those that write one source field are in the order of their declaration. */
  readonly fields: readonly FieldModel[];
  /** Properties that the input does not write, and that start as `null` on a new object. */
  readonly nulls?: readonly string[];
  /** The same, for those that start as `[]`. */
  readonly lists?: readonly string[];
}

export interface UnionModel {
  readonly kind: 'union';
  readonly type: string;
  readonly members: readonly MemberModel[];
}

export interface StoredField {
  readonly name: string;
  /** Its name on the entity, where that differs. */
  readonly property?: string;
  /** Format 2: the source field that it writes, where `@writes` gives it another name. `property` is then present too. */
  readonly source?: string;
}

export type FieldKind = 'scalar' | 'json' | 'child' | 'link' | 'key' | 'version' | 'remove';

export interface FieldModel extends StoredField, Rule {
  readonly kind: FieldKind;
  /** The named scalar or enum; for a child, its entry in `inputs`; for a link, the linked type. */
  readonly type: string;
  /** One entry per list level, outermost first: whether its items are non-null. */
  readonly list?: readonly boolean[];
  /** The source field is non-null. */
  readonly nonNull?: true;
  /** The input must give it, and not as `null`. */
  readonly required?: true;
  /** It has a default value, so a required field may still be absent. */
  readonly defaulted?: true;
  /** Accepted and checked, never written. */
  readonly unwritten?: true;
  /** For a link: the key of the linked type. */
  readonly key?: StoredField;
  /** Format 2: it adds to its source's list of links, scalars or enums, or removes from it. Default: it sets. */
  readonly op?: 'ADD' | 'REMOVE';
  /** Format 2, for a link: the field of the linked type that clients name it by, in place of its key, and that field's scalar. */
  readonly by?: StoredField & { readonly type: string };
  /** Format 2, with `by`: an entity that is not found is made, and starts with these empty properties. */
  readonly createMissing?: Pick<ObjectModel, 'nulls' | 'lists'>;
  /** Format 2: the source field is a connection. An entity holds the list of its nodes, but a query's result does not. */
  readonly connection?: true;
  /** Format 2, for a list of entities: the children's property that stores their order. */
  readonly position?: string;
}

export interface MemberModel extends Rule {
  readonly type: string;
  readonly entity?: true;
  /** The branch's name and its entry in `inputs`. A member without them can be told but not written. */
  readonly branch?: string;
  readonly input?: string;
  /** The property that tells members apart, and this member's value for it. */
  readonly discriminator?: string;
  readonly tag?: string | number | boolean;
}

/** What a field lets a client do to its children. On a member, it overrides the rule of the field. */
export interface Rule {
  readonly replace?: boolean;
  readonly allow?: readonly Operation[];
}

/** `MOVE` is of format 2. */
export type Operation = 'CREATE' | 'UPDATE' | 'UPSERT' | 'REMOVE' | 'MOVE';

export const REMOVE_FIELD = '_remove';

/** The printed type's name for an entry in `inputs`. */
export function inputName(id: string): string {
  const mark = id.indexOf('#');
  return mark === -1 ? id : id.slice(0, mark);
}

/** A key or version says which entity, in which state, an input is about. It is not data to write. */
export function identifies(kind: FieldKind): kind is 'key' | 'version' {
  return kind === 'key' || kind === 'version';
}

/** A `null` key or version counts as absent, so only `required` refuses it. */
export function refusesNull({ kind, nonNull, required }: FieldModel): boolean {
  return Boolean(required || (nonNull && !identifies(kind)));
}
