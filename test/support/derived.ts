import { buildASTSchema, concatAST, Kind, parse, print, validateSchema } from 'graphql';
import { DeriveError, transform } from 'graphql-patch';

/** The input types of the transformed SDL, as text. */
export function inputsOf(typeDefs, options?) {
  const { definitions } = transform(typeDefs, options).typeDefs;
  const inputs = definitions.filter(({ kind }) => kind === Kind.INPUT_OBJECT_TYPE_DEFINITION);
  return `${inputs.map(print).join('\n\n')}\n`;
}

/** Each input on one line, without descriptions. */
export function outline(typeDefs, options?) {
  return inputsOf(typeDefs, options)
    .trim()
    .split('\n\ninput ')
    .join('\ninput ')
    .replace(/""".*?"""/gs, '')
    .split(/\n(?=input )/)
    .map((input) => input.replace(/\s+/g, ' ').trim());
}

/** What graphql-js finds wrong with a document, after a round trip through text. */
export function schemaErrors(document) {
  const hasQuery = document.definitions.some((node) => node.name?.value === 'Query');
  const complete = hasQuery ? document : concatAST([document, parse('type Query { ok: Boolean }')]);
  return validateSchema(buildASTSchema(parse(print(complete)))).map(String);
}

export function deriveError(typeDefs, options?) {
  try {
    transform(typeDefs, options);
  } catch (error) {
    if (error instanceof DeriveError) return error;
    throw error;
  }
  throw new Error('Expected a DeriveError.');
}

export function problemsOf(typeDefs, options?) {
  return deriveError(typeDefs, options).errors.map(
    ({ extensions, message }) => `${extensions.code} ${message}`,
  );
}
