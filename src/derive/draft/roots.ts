import type { ChildSpec, Spec } from '../../config/spec.js';
import { checkChildConfigs } from '../check/child-configs.js';
import { checkFieldNames } from '../check/references.js';
import { isAbstract, type SourceType } from '../source/source-type.js';
import { type Context, type DraftInput, type Nesting, newDraft, type Scope } from './draft-input.js';
import { overlayStorage } from './scope.js';

export interface Root {
  readonly draft: DraftInput;
  /** The child configs that it wrote itself. */
  readonly configs: readonly ChildSpec[];
}

/** Starts the drafts of declared inputs. */
export class Roots {
  private readonly plain = newScope('', [], false);
  private readonly deep = newScope('', [], true);

  constructor(private readonly context: Context) {}

  /** `base` is the derived input that the spec's `of` names, if it names one. */
  start(spec: Spec, source: SourceType, base?: DraftInput): Root {
    const { context } = this;
    checkFieldNames(spec, spec.settings, source, context, base);
    if (isAbstract(source) && spec.definition?.fields?.[0]) {
      const message = `${spec.name} is a @oneOf input with a branch per member of ${source.name}, so it cannot have other fields. Put them in an input that wraps it.`;
      context.problems.add('INVALID_CONFIG', message, spec.definition.fields[0]);
    }
    const configs = checkChildConfigs(spec, context);
    const nesting = nestingOf(spec, base);
    const scope = this.scopeFor(spec, source, configs, nesting, base);
    const place = spec.definition?.name ?? source.nodes[0]?.name;
    const { settings } = spec;
    const draft = newDraft(
      { source, scope, nesting, spec, place, settings, base, isRoot: true, isConfigured: false },
      context,
    );
    if (scope.name === spec.name) scope.root = draft;
    return { draft, configs };
  }

  private scopeFor(
    spec: Spec,
    source: SourceType,
    own: readonly ChildSpec[],
    nesting: Nesting,
    base?: DraftInput,
  ): Scope {
    const inherited = base?.request.scope;
    const deep = spec.deep ?? inherited?.deep ?? false;
    const keepsSuffix = (nesting === 'patch') === (base?.request.nesting === 'patch');
    // An input that only narrows another has the same children, under the same names.
    if (inherited && own.length === 0 && deep === inherited.deep && keepsSuffix) return inherited;

    const isOverridden = (config: ChildSpec): boolean =>
      own.some(({ of, field }) => of.value === config.of.value && field?.value === config.field?.value);
    const configs = [...own, ...(inherited?.configs.filter((config) => !isOverridden(config)) ?? [])];
    const settings = overlayStorage(base?.storage ?? {}, spec.settings);
    const hasStorage = Object.keys(settings).length > 0;
    if (configs.length === 0 && !hasStorage && !isAbstract(source)) return deep ? this.deep : this.plain;
    return {
      ...newScope(spec.name, configs, deep),
      storage: hasStorage ? { type: source, settings } : undefined,
    };
  }
}

function newScope(name: string, configs: readonly ChildSpec[], deep: boolean): Scope {
  return { name, root: undefined, configs, deep, storage: undefined, drafts: new Map() };
}

function nestingOf({ kind }: Spec, base: DraftInput | undefined): Nesting {
  const inherited = base?.request.nesting ?? 'whole';
  if (kind === 'patch' || inherited === 'patch') return 'patch';
  return kind === 'partial' ? 'lossless' : inherited;
}
