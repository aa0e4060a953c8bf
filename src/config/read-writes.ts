import {
  type ConstDirectiveNode,
  type DefinitionNode,
  type DirectiveDefinitionNode,
  type InputValueDefinitionNode,
  Kind,
} from 'graphql';
import type { Problems } from './derive-error.js';
import type { WriteOp } from './options.js';
import { argumentsOf, choice, flag, mapOf, objectOf, printArguments, text } from './setting-readers.js';
import type { WriteSpec } from './spec.js';

/** What `@writes` says, and the document without it. */
export interface Writes {
  readonly definitions: readonly DefinitionNode[];
  /** By declared input, then by body field. */
  readonly writes: ReadonlyMap<string, ReadonlyMap<string, WriteSpec>>;
}

const OP_TYPE = 'GraphQLPatchWriteOp';
const NO_WRITES: ReadonlyMap<string, WriteSpec> = new Map();
const settings = { field: text, op: choice<WriteOp>('SET', 'ADD', 'REMOVE'), by: text, createMissing: flag };
const write = objectOf(settings, ['field']);

/**
 * Takes `@writes` off the body fields of declared inputs. A schema may have used that name before we
 * did, so it is left alone anywhere else, and everywhere if the schema defines its own.
 */
export function readWrites(
  all: readonly DefinitionNode[],
  name: string,
  isDeclared: (input: string) => boolean,
  problems: Problems,
): Writes {
  const defined = all.filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION);
  const named = defined.filter((node) => node.name.value === name);
  const kept = defined.filter((node) => !named.includes(node) || !definesOurs(node));
  const needsOpType = kept.some((node) => node.arguments?.some(takesOp));
  const definitions = all.filter((node) =>
    node.kind === Kind.DIRECTIVE_DEFINITION
      ? kept.includes(node)
      : node.kind !== Kind.ENUM_TYPE_DEFINITION || node.name.value !== OP_TYPE || needsOpType,
  );
  const writes = new Map<string, Map<string, WriteSpec>>();
  if (!named.every(definesOurs)) return { definitions, writes };

  const isOurs = (directive: ConstDirectiveNode): boolean => directive.name.value === name;
  const seen = new Map<string, string>();

  function readField(input: string, field: InputValueDefinitionNode): InputValueDefinitionNode {
    const subject = `${input}.${field.name.value}`;
    for (const directive of field.directives?.filter(isOurs) ?? []) {
      const printed = printArguments(directive);
      if ((seen.get(subject) ?? printed) !== printed) {
        const message = `"${subject}" has @${name} twice, with different arguments. A field writes one source field: keep one.`;
        problems.add('CONFLICTING_CONFIG', message, directive);
      }
      seen.set(subject, printed);
      const read = write(argumentsOf(directive), `${subject} @${name}`, problems);
      if (read)
        writes.set(input, (writes.get(input) ?? new Map()).set(field.name.value, { ...read, subject }));
    }
    return { ...field, directives: field.directives?.filter((directive) => !isOurs(directive)) };
  }

  for (const [index, node] of definitions.entries()) {
    if (node.kind !== Kind.INPUT_OBJECT_TYPE_DEFINITION && node.kind !== Kind.INPUT_OBJECT_TYPE_EXTENSION)
      continue;
    if (!isDeclared(node.name.value) || !node.fields?.some((field) => field.directives?.some(isOurs)))
      continue;
    definitions[index] = { ...node, fields: node.fields.map((field) => readField(node.name.value, field)) };
  }
  return { definitions, writes };
}

/** What the directives in the body of an input say, with the `writes` of its config. */
export function joinWrites(
  input: string,
  directives: ReadonlyMap<string, WriteSpec> = NO_WRITES,
  config: unknown,
  problems: Problems,
): ReadonlyMap<string, WriteSpec> {
  if (config == null) return directives;
  const label = `options.inputs.${input}.writes`;
  const writes = new Map(directives);
  for (const [field, read] of mapOf(write)({ value: config, node: undefined }, label, problems) ?? []) {
    const subject = `${input}.${field}`;
    if (writes.has(field)) {
      const message = `"${subject}" is told twice what it writes: by a directive and in ${label}. Keep one.`;
      problems.add('CONFLICTING_CONFIG', message, writes.get(field)?.field.node);
    } else writes.set(field, { ...read, subject });
  }
  return writes;
}

function definesOurs(node: DirectiveDefinitionNode): boolean {
  const names = (node.arguments ?? []).map(({ name }) => name.value);
  return names.sort().join() === Object.keys(settings).sort().join();
}

function takesOp({ type }: InputValueDefinitionNode): boolean {
  const named = type.kind === Kind.NON_NULL_TYPE ? type.type : type;
  return named.kind === Kind.NAMED_TYPE && named.name.value === OP_TYPE;
}
