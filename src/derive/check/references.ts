import { listed, type Settings, type Spec, type Written } from '../../config/spec.js';
import { suggest } from '../../model/suggest.js';
import type { Context, DraftField, DraftInput } from '../draft/draft-input.js';
import {
  BUILT_IN_SCALARS,
  coordinate,
  isAbstract,
  isLeaf,
  type SourceField,
  type SourceType,
} from '../source/source-type.js';

const VERBS = {
  pick: 'picks',
  omit: 'omits',
  partial: 'makes optional',
  required: 'requires',
  merge: 'merges',
};
const FIELD_SETTINGS = Object.keys(VERBS) as (keyof typeof VERBS)[];

/** The type that `of` names, if inputs can be derived from it. */
export function findSource(
  spec: Spec,
  of: Written,
  context: Context,
  derived: Iterable<string> = [],
): SourceType | undefined {
  const { types, problems } = context;
  const type = types.get(of.value);
  if (type && !isLeaf(type)) return type;
  if (type || (context.declared.has(of.value) && of !== spec.of)) {
    const what = type ? `the ${type.kind}` : 'the derived input';
    const fix = type
      ? 'Name an object, union, interface or input type.'
      : `Name its source type, with use: "${of.value}".`;
    problems.add('INVALID_CONFIG', `${spec.name} cannot derive from ${what} "${of.value}". ${fix}`, of.node);
  } else {
    const hint =
      suggest(of.value, [...types.byName.keys(), ...derived]) || ' Define it, or load the file that does.';
    problems.add('UNKNOWN_TYPE', `${spec.name} names the unknown type "${of.value}".${hint}`, of.node);
  }
  return undefined;
}

/** Reports names in settings that are not fields of the source, or of the input derived from. */
export function checkFieldNames(
  spec: Spec,
  settings: Settings,
  source: SourceType,
  context: Context,
  base?: DraftInput,
): void {
  const { types, problems } = context;
  for (const setting of FIELD_SETTINGS) {
    for (const { value, node } of listed(settings[setting])) {
      const owners = isAbstract(source) ? types.membersOf(source) : [source];
      const field = owners.map((owner) => types.fieldsOf(owner).get(value)).find(Boolean);
      // `merge` is about the source field, under whatever name the other input publishes it.
      const nameOf = (each: DraftField): string => (setting === 'merge' && each.source?.name) || each.name;
      if (base ? base.fields.some((each) => nameOf(each) === value) : field) {
        if (setting === 'merge' && field) checkMergeable(spec, field, { value, node }, context);
      } else if (base && field?.readonly && setting === 'pick') {
        const message = `${spec.name} picks "${coordinate(field)}", which is @readonly. Do not name it, or take @readonly off the field.`;
        problems.add('READONLY_FIELD', message, node);
      } else {
        const known = base
          ? base.fields.map(nameOf)
          : owners.flatMap((owner) => [...types.fieldsOf(owner).keys()]);
        const lacks = base
          ? `${base.name} has no`
          : isAbstract(source)
            ? `no member of ${source.name} has a`
            : `${source.name} has no`;
        const hint = suggest(value, known) || ' Do not name it.';
        problems.add(
          'UNKNOWN_FIELD',
          `${spec.name} ${VERBS[setting]} "${value}", but ${lacks} field of that name.${hint}`,
          node,
        );
      }
    }
  }
}

function checkMergeable(spec: Spec, field: SourceField, { node }: Written, { problems }: Context): void {
  if (field.target?.kind === 'scalar' && !BUILT_IN_SCALARS.includes(field.type) && field.listDepth === 0)
    return;
  const message = `${spec.name} merges "${coordinate(field)}", which does not hold one JSON scalar. Take it out of merge: objects are merged anyway, and lists are replaced.`;
  problems.add('INVALID_CONFIG', message, node);
}

/** Reports a `Type.field` that does not exist. */
export function findField(
  label: string,
  { value, node }: Written,
  { types, problems }: Context,
): SourceField | undefined {
  const field = types.fieldAt(value);
  if (field) return field;
  const [owner = '', name, rest] = value.split('.');
  const type = types.get(owner);
  if (name === undefined || rest !== undefined) {
    problems.add('INVALID_CONFIG', `${label} names the field "${value}". Write it as "Type.field".`, node);
  } else if (type) {
    const hint = suggest(name, types.fieldsOf(type).keys()) || ' Name one of its fields.';
    problems.add(
      'UNKNOWN_FIELD',
      `${label} names "${value}", but ${owner} has no field of that name.${hint}`,
      node,
    );
  } else {
    const hint = suggest(owner, types.byName.keys()) || ' Name a field of a source type.';
    problems.add(
      'UNKNOWN_TYPE',
      `${label} names "${value}", but there is no source type "${owner}".${hint}`,
      node,
    );
  }
  return undefined;
}

/** The source fields that have a mark. Only an option can name one that does not exist. */
export function findMarkedFields(context: Context): SourceField[] {
  return [...context.marks.keys()].flatMap((value) => {
    if (!context.config.fields.has(value)) return context.types.fieldAt(value) ?? [];
    return findField('options.fields', { value, node: undefined }, context) ?? [];
  });
}
