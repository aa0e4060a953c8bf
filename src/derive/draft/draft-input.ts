import type { ASTNode, ConstValueNode, InputValueDefinitionNode } from 'graphql';
import type { Problems } from '../../config/derive-error.js';
import type { FieldConfig } from '../../config/options.js';
import type { Config } from '../../config/read-options.js';
import type { ChildSpec, Settings, Spec, WriteSpec, Written } from '../../config/spec.js';
import type { FieldKind, Operation } from '../../model/model.js';
import type { EarlierInputs } from '../source/earlier-pass.js';
import { isAbstract, type SourceField, type SourceType } from '../source/source-type.js';
import type { TypeIndex } from '../source/type-index.js';

/** What every pass needs. */
export interface Context {
  readonly types: TypeIndex;
  readonly declared: ReadonlySet<string>;
  readonly marks: ReadonlyMap<string, FieldConfig>;
  readonly earlier: EarlierInputs;
  readonly config: Config;
  readonly problems: Problems;
  /** Drafts that were asked for and wait to be built. A queue, as types may chain thousands deep. */
  readonly queue: DraftInput[];
}

/**
 * How nested types are derived.
 * - `patch`: fields are optional, and lists that would lose stored fields are left out.
 * - `lossless`: fields keep their nullability, and such lists are left out.
 * - `whole`: fields keep their nullability.
 */
export type Nesting = 'patch' | 'lossless' | 'whole';

export type StorageSettings = Pick<Settings, 'key' | 'version' | 'merge'>;

/** The child configs in force below a declared input. Inputs without any share one scope. */
export interface Scope {
  /** The declared input that its configured children are named after. */
  readonly name: string;
  root: DraftInput | undefined;
  readonly configs: readonly ChildSpec[];
  readonly deep: boolean;
  /** The declared input's own key, version and merge, which children of its type inherit. */
  readonly storage: { readonly type: SourceType; readonly settings: StorageSettings } | undefined;
  readonly drafts: Map<string, DraftInput>;
}

/** What a draft is made from. */
export interface Request {
  readonly source: SourceType;
  readonly scope: Scope;
  readonly nesting: Nesting;
  /** The declared input that first led here, and the place to show for a problem. */
  readonly spec: Spec;
  readonly place: ASTNode | undefined;
  /** What the user wrote for this type; for a member, over what they wrote for its union. */
  readonly settings: Settings & Pick<ChildSpec, 'discriminator' | 'extract' | 'exclude'>;
  /** The config that names this very type. */
  readonly config?: ChildSpec | undefined;
  readonly isConfigured: boolean;
  readonly isRoot?: boolean;
  /** The hand-written input that a body names for it. That is published, and this gives it its rules. */
  readonly handWritten?: SourceType;
  readonly base?: DraftInput | undefined;
  readonly isCreatable?: boolean;
  readonly isRemovable?: boolean;
  /** For a union: the field that holds it, which decides which configs its members get. */
  readonly holder?: SourceField | undefined;
  /** For a union: the rule of that field. */
  readonly rule?: FieldRule;
}

/** One input type in the making. */
export interface DraftInput {
  readonly request: Request;
  readonly source: SourceType;
  storage: StorageSettings;
  key: readonly SourceField[];
  version: SourceField | undefined;
  fields: DraftField[];
  readonly leftOut: LeftOut[];
  /** For a union: every member, with or without a branch. */
  members: readonly Member[];
  /** A config applies to it or to something below it. */
  isTouched: boolean;
  /** It cannot carry all that is stored. */
  isLossy: boolean;
  /** It, or the input that it derives from, has `@writes`. Several fields may then share a source. */
  hasWrites: boolean;
  /** It is built and pruned. */
  isBuilt: boolean;
  /** A declared input leads to it, so it is published. */
  isLive: boolean;
  name: string;
  /** Its entry in the model. */
  id: string;
}

export interface DraftField {
  readonly name: string;
  kind: FieldKind;
  /** Absent on branches, `_remove` and fields that the body adds. */
  readonly source: SourceField | undefined;
  body: InputValueDefinitionNode | undefined;
  required: boolean;
  /** Required, but published optional so that `_remove` can stand alone. */
  optionalForRemove: boolean;
  defaultValue: ConstValueNode | undefined;
  unwritten: boolean;
  /** Where this input's `pick` names it. */
  picked: Written | undefined;
  /** Picked here or in the input that this one derives from. */
  isAskedFor: boolean;
  child: DraftInput | undefined;
  /** The declared input that becomes `child` once all are derived. */
  use: Written | undefined;
  linkKey: SourceField | undefined;
  /** The field of the linked type that stands for it in place of `linkKey`. */
  linkBy: SourceField | undefined;
  rule: FieldRule | undefined;
  writes: WriteSpec | undefined;
}

export interface FieldRule {
  readonly replace: boolean;
  readonly allow: readonly Operation[];
  /** The config that the rule comes from. */
  readonly config: ChildSpec | undefined;
}

export interface Member {
  readonly type: SourceType;
  readonly isEntity: boolean;
  readonly discriminator: SourceField | undefined;
  readonly tag: string | number | boolean;
}

export type Reason =
  | 'unpicked'
  | 'omitted'
  | 'discriminator'
  | 'position'
  | 'renamed'
  | 'shadowed'
  | 'reserved'
  | 'readonly'
  | 'alias'
  | 'computed'
  | 'arguments'
  | 'guarded'
  | 'root'
  | 'entity'
  | 'nested'
  | 'empty'
  | 'lossy'
  | 'broken';

export interface LeftOut {
  readonly name: string;
  readonly source: SourceField | undefined;
  readonly reason: Reason;
  readonly picked?: Written | undefined;
  /** For an alias: the protected field whose property it shares. */
  readonly original?: SourceField | undefined;
  /** Where a field with `@writes` is refused: what that says. */
  readonly writes?: WriteSpec | undefined;
  /** For a renamed field: the body fields that write it. */
  readonly writers?: readonly string[] | undefined;
  /** For a branch: the directive that guards its member. */
  readonly guard?: string | undefined;
  /** The child that it would have had. */
  readonly child?: DraftInput | undefined;
}

export function newDraft(request: Request, context: Context): DraftInput {
  const draft: DraftInput = {
    request,
    source: request.source,
    storage: {},
    key: [],
    version: undefined,
    fields: [],
    leftOut: [],
    members: [],
    isTouched: request.isConfigured,
    isLossy: false,
    hasWrites: false,
    isBuilt: false,
    isLive: false,
    name: request.isRoot ? request.spec.name : (request.handWritten?.name ?? ''),
    id: '',
  };
  context.queue.push(draft);
  return draft;
}

export function newField(name: string, kind: FieldKind, source?: SourceField): DraftField {
  return {
    name,
    kind,
    source,
    body: undefined,
    required: false,
    optionalForRemove: false,
    defaultValue: undefined,
    unwritten: false,
    picked: undefined,
    isAskedFor: false,
    child: undefined,
    use: undefined,
    linkKey: undefined,
    linkBy: undefined,
    rule: undefined,
    writes: undefined,
  };
}

/** Whether it is an entity, or a union with a branch that is one. */
export function holdsEntities(draft: DraftInput): boolean {
  if (!isAbstract(draft.source)) return draft.key.length > 0;
  return draft.fields.some((branch) => (branch.child?.key.length ?? 0) > 0);
}

/** `ADD` or `REMOVE`, for a field that edits its source's list and does not set it. */
export function listOp({ writes }: DraftField): 'ADD' | 'REMOVE' | undefined {
  const op = writes?.op?.value;
  return op === 'SET' ? undefined : op;
}

/** Whether items leave a merged list by `_remove`. */
export function takesRemove({ replace, allow }: FieldRule): boolean {
  return !replace && (allow.includes('REMOVE') || allow.includes('MOVE'));
}

/** A branch follows its field's rule, unless the member's own config says otherwise. */
export function ownRule({ rule }: DraftField): FieldRule | undefined {
  return rule?.config?.allow || rule?.config?.mode ? rule : undefined;
}
