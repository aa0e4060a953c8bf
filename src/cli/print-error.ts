import type { GraphQLError } from 'graphql';
import { DeriveError, placeOf } from '../config/derive-error.js';
import { UsageError } from './command.js';
import { harmless, type Paint, painterFor } from './terminal.js';

const MAX_WIDTH = 160;

/** Shows an error on standard error, with no stack trace. */
export function printError(error: unknown): void {
  const paint = painterFor(process.stderr);
  let text: string;
  if (error instanceof DeriveError) {
    const { length } = error.errors;
    text = [
      ...error.errors.map((each) => printProblem(each, paint)),
      `${length} ${length === 1 ? 'problem' : 'problems'}.`,
    ].join('\n\n');
  } else {
    text = harmless(error instanceof Error ? error.message : String(error));
    if (error instanceof UsageError) text += '\nSee graphql-patch --help.';
  }
  process.stderr.write(`${text}\n`);
}

function printProblem(error: GraphQLError, paint: Paint): string {
  const place = placeOf(error);
  const heading = `${place ? `${paint('bold', harmless(place))} ` : ''}${paint('red', String(error.extensions.code))}\n${harmless(error.message)}`;
  const { source, locations: [location] = [] } = error;
  if (!source || !location) return heading;

  const line = source.body.split('\n', location.line)[location.line - 1] ?? '';
  // A minified schema is one long line, so only the part around the column is shown.
  const start = line.length > MAX_WIDTH ? Math.max(0, location.column - MAX_WIDTH / 2) : 0;
  const number = String(location.line + source.locationOffset.line - 1);
  const indent = line.slice(start, location.column - 1).replace(/[^\t]/gu, ' ');
  const excerpt = `${paint('dim', `  ${number} |`)} ${harmless(line.slice(start, start + MAX_WIDTH))}`;
  return `${heading}\n${excerpt}\n${paint('dim', `  ${' '.repeat(number.length)} |`)} ${indent}${paint('red', '^')}`;
}
