import type { ChildSpec } from '../../config/spec.js';
import type { SourceField, SourceType } from '../source/source-type.js';
import { type FieldRule, type Request, takesRemove } from './draft-input.js';

interface Child {
  readonly type: SourceType;
  /** Absent for a member of a declared union. */
  readonly holder: SourceField | undefined;
  readonly isEntity: boolean;
  readonly rule: FieldRule;
  readonly config: ChildSpec | undefined;
  readonly settings: Request['settings'] | undefined;
}

/** How a type is derived in the place where its parent holds it. */
export function childRequest(
  parent: Request,
  { type, holder, isEntity, rule, config, settings }: Child,
): Request {
  const { scope, spec } = parent;
  const inList = Boolean(holder?.listDepth);
  const isReplacedWhole = !isEntity && (inList || rule.replace);
  return {
    source: type,
    scope,
    nesting: isReplacedWhole ? 'whole' : parent.nesting,
    spec,
    place: config?.of.node ?? holder?.node.name ?? parent.place,
    settings: settings ?? {},
    config,
    isConfigured: settings !== undefined || scope.storage?.type === type,
    isCreatable: isEntity && holder !== undefined && rule.allow.includes('CREATE'),
    isRemovable: isEntity && inList && takesRemove(rule),
  };
}
