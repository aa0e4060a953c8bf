import { buildClientSchema, Kind, print, printSchema } from 'graphql';
import { FileError } from './file-error.js';

/** The SDL for the result of an introspection query, with or without its `data`, or for a document as JSON. */
export function introspectionSdl(text: string, name: string): string {
  try {
    const json = JSON.parse(text);
    if (json?.kind === Kind.DOCUMENT) return print(json);
    const result = json?.data ?? json;
    if (result?.__schema) return printSchema(buildClientSchema(result));
  } catch (error) {
    const cause = error instanceof SyntaxError ? 'its syntax is not valid' : 'its schema is not complete';
    const detail = (error as Error).message.split('\n')[0]?.slice(0, 200);
    throw new FileError(`Cannot read ${name}: ${cause} (${detail}). Run the introspection query again.`);
  }
  throw new FileError(
    `Cannot read ${name}: it has no "__schema", so it is not the result of an introspection query. Leave it out.`,
  );
}
