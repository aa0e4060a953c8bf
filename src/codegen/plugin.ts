import type { GraphQLSchema } from 'graphql';
import { type InputModel, inputName, type Model } from '../model/model.js';
import { checkedType } from './checked-type.js';
import { findModel } from './model-extension.js';
import type { PluginConfig } from './plugin-config.js';
import { slotsFor, slotsType } from './slots-type.js';
import { TypeNames } from './type-names.js';
import { withPresetTypes } from './types-file.js';

export interface PluginInfo {
  readonly outputFile?: string;
  readonly allPlugins?: readonly Readonly<Record<string, unknown>>[];
}

const IMPORT =
  "import { createPatches as createPatches$, type Patch as Patch$ } from 'graphql-patch/runtime';";

/** A plugin for GraphQL Code Generator. It adds the typed `patches`, and `<Input>Checked` for each input. */
export function plugin(
  schema: GraphQLSchema,
  _documents: unknown,
  given: PluginConfig,
  info: PluginInfo = {},
): { prepend: string[]; content: string } {
  const handover = findModel(schema);
  if (!handover) {
    throw new Error(
      "graphql-patch/codegen needs the schema from our loader. Write: schema: { './schema/*.graphql': { loader: 'graphql-patch/loader' } }. For a code-first schema, point at the module that exports the result of transformSchema.",
    );
  }
  if (info.outputFile && !/(?<!\.d)\.[cm]?tsx?$/.test(info.outputFile)) {
    throw new Error(
      `graphql-patch/codegen writes code that runs, so it cannot go into ${info.outputFile}. Use a .ts file.`,
    );
  }
  const { model, presets } = handover;
  const plugins = info.allPlugins?.flatMap((each) => Object.entries(each)) ?? [];
  const resolvers = plugins.find(([name]) => name.endsWith('typescript-resolvers'));
  const hasTypes = plugins.some(([name]) => name.endsWith('typescript'));
  const config = hasTypes ? given : withPresetTypes(given, presets, info.outputFile ?? '');
  const names = new TypeNames(
    schema,
    { ...(resolvers?.[1] as PluginConfig | undefined), ...config },
    resolvers !== undefined,
  );
  const inputs = new Map<string, InputModel>();
  for (const [id, input] of Object.entries(model.inputs))
    if (!inputs.has(inputName(id))) inputs.set(inputName(id), input);
  refuseTakenNames(schema, [...inputs.keys()], names);

  const content = [
    ...Array.from(inputs, ([name, input]) => checkedType(name, input, names, config.immutableTypes ?? false)),
    slotsType(model, names),
    entityTypes(model, names),
    patches(model, names),
  ];
  return { prepend: [IMPORT, ...names.imports], content: `${content.join('\n\n')}\n` };
}

function refuseTakenNames(schema: GraphQLSchema, inputs: readonly string[], names: TypeNames): void {
  const taken = new Map(Object.keys(schema.getTypeMap()).map((name) => [names.declared(name), name]));
  for (const input of inputs) {
    const other = taken.get(names.checked(input));
    if (other)
      throw new Error(
        `The checked type of ${input} and the schema's ${other} would both be ${names.checked(input)}. Rename one.`,
      );
  }
}

function entityTypes(model: Model, names: TypeNames): string {
  const types = Object.values(model.inputs).flatMap((input) => [
    input.type,
    ...(input.kind === 'object'
      ? input.fields.filter(({ kind }) => kind === 'link').map(({ type }) => type)
      : []),
  ]);
  const entries = [...new Set(types)].sort().map((type) => `  ${type}: ${names.mapped(type)};\n`);
  return `interface Patch$Entities {\n${entries.join('')}}`;
}

function patches(model: Model, names: TypeNames): string {
  const members = Object.entries(model.inputs)
    .filter(([id]) => id === inputName(id))
    .map(([name, { type }]) => {
      const types = `input: ${names.type(name)}; checked: ${names.checked(name)}; entity: ${names.entity(type)}; slots: ${slotsFor(name)}; types: Patch$Entities`;
      return `  readonly ${name}: Patch$<{ ${types} }>;\n`;
    });
  return `export const patches: {\n${members.join('')}} = createPatches$(${printJson(model, 0)});`;
}

/** JSON with a line per field, so that a change to the schema is a small diff. */
function printJson(value: unknown, depth: number): string {
  const hasObjects =
    typeof value === 'object' &&
    value !== null &&
    Object.values(value).some((each) => typeof each === 'object');
  if (!hasObjects || depth === 4) return JSON.stringify(value);
  const indent = '  '.repeat(depth);
  const isList = Array.isArray(value);
  const lines = Object.entries(value).map(
    ([key, each]) => `${indent}  ${isList ? '' : `${JSON.stringify(key)}: `}${printJson(each, depth + 1)}`,
  );
  return `${isList ? '[' : '{'}\n${lines.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}
