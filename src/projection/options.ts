import { type GraphQLSchema, isLeafType } from 'graphql';
import { suggest } from '../model/suggest.js';

export interface ProjectionOptions {
  /** Passes values through their scalars and enums, and reports the bad ones. Default: `true`. */
  readonly validate?: boolean;
  /** Values for fields that a document lacks, by type: `{ User: { role: 'member' } }`. */
  readonly defaults?: Readonly<Record<string, object>>;
  /** Classes by type, whose methods and getters then work. Their constructors are not run. */
  readonly classes?: Readonly<Record<string, { readonly prototype: object }>>;
  /** Names the member that a document is, where no discriminator does. */
  typeOf?(document: object, abstractType: string): string | null | undefined;
}

const NAMES = ['validate', 'defaults', 'classes', 'typeOf'];

export function checkOptions(schema: GraphQLSchema, options: ProjectionOptions): void {
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown) throw new TypeError(`projection has no option "${unknown}".${suggest(unknown, NAMES)}`);
  for (const option of ['defaults', 'classes'] as const) {
    for (const name of Object.keys(options[option] ?? {})) {
      const type = schema.getType(name);
      if (type && !isLeafType(type)) continue;
      const hint = suggest(name, Object.keys(schema.getTypeMap())) || ` Write ${option}: { TypeName: … }.`;
      throw new TypeError(
        `The option "${option}" goes by type, and the schema has no object type "${name}".${hint}`,
      );
    }
  }
}
