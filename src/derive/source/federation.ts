import { type ConstDirectiveNode, type DefinitionNode, Kind } from 'graphql';
import { argumentsOf } from '../../config/setting-readers.js';
import { type Data, isData } from '../../model/data.js';
import type { SourceType } from './source-type.js';

export const ACCESS_GUARDS = ['inaccessible', 'authenticated', 'requiresScopes', 'policy'];
export const FIELD_GUARDS = [...ACCESS_GUARDS, 'external', 'requires'];
const KNOWN = [...FIELD_GUARDS, 'key'];

/** The federation directives that bear on inputs, under whatever names the schema's `@link`s give them. */
export class Federation {
  /** From the name in this schema to the name in the specification. */
  private readonly meanings = new Map<string, string>();

  constructor(definitions: readonly DefinitionNode[]) {
    // These count without a link too: it may stand in a file that we were not given.
    for (const name of KNOWN) this.meanings.set(name, name).set(`federation__${name}`, name);
    for (const node of definitions) {
      if (node.kind !== Kind.SCHEMA_DEFINITION && node.kind !== Kind.SCHEMA_EXTENSION) continue;
      // `@link` can itself be renamed, so a link is told by its URL.
      for (const directive of node.directives ?? []) this.readLink(argumentsOf(directive).value);
    }
  }

  /** The first of `wanted` that is among the directives, by its name in the specification. */
  find(directives: readonly ConstDirectiveNode[] | undefined, wanted: readonly string[]): string | undefined {
    if (!directives?.length) return undefined;
    for (const { name } of directives) {
      const meaning = this.meanings.get(name.value);
      if (meaning !== undefined && wanted.includes(meaning)) return meaning;
    }
    return undefined;
  }

  namesOf(meaning: string): string[] {
    return [...this.meanings].filter(([, each]) => each === meaning).map(([name]) => name);
  }

  /** The `fields` of each `@key`. */
  keysOf(type: SourceType): string[] {
    return type.nodes
      .flatMap((node) => node.directives ?? [])
      .filter(({ name }) => this.meanings.get(name.value) === 'key')
      .map((directive) => argumentsOf(directive).value.fields)
      .filter((fields) => typeof fields === 'string');
  }

  private readLink({ url, feature, as, import: imports }: Data): void {
    const spec = /\/(\w+)(?:\/v\d+\.\d+)?\/?(?:[?#].*)?$/.exec(String(url ?? feature))?.[1];
    if (spec === undefined || (spec !== 'federation' && !ACCESS_GUARDS.includes(spec))) return;
    if (typeof as === 'string') {
      const namespace = withoutAt(as);
      if (spec !== 'federation') this.meanings.set(namespace, spec);
      for (const name of KNOWN) this.meanings.set(`${namespace}__${name}`, name);
    }
    for (const entry of [imports].flat()) {
      if (isData(entry) && typeof entry.name === 'string' && typeof entry.as === 'string') {
        this.meanings.set(withoutAt(entry.as), withoutAt(entry.name));
      }
    }
  }
}

function withoutAt(name: string): string {
  return name.replace(/^@/, '');
}
