import { type DriverError, lastMatch, type Violation } from './violation.js';

/** For libsql, better-sqlite3 and sql.js. Only the message tells the rule in all three. */
export function readSqlite({ code, message }: DriverError): Violation | undefined {
  const isSqlite =
    code.startsWith('SQLITE_CONSTRAINT') || /^(SQLITE_\w+: )*[A-Z ]+ constraint failed/.test(message);
  if (!isSqlite) return undefined;
  const [kind, subject = ''] = lastMatch(
    message,
    /(UNIQUE|CHECK|FOREIGN KEY|NOT NULL) constraint failed(?:: ((?:(?! constraint failed).)*)$|$)/,
  );
  if (kind === 'FOREIGN KEY') return { rule: 'foreignKey' };
  if (kind === 'CHECK') return { rule: 'check', constraint: subject };
  if (kind !== 'UNIQUE') return undefined;
  const [index] = lastMatch(subject, /^index '(.*)'/);
  if (index) return { rule: 'unique', constraint: index };
  const names = subject.split(', ').map((name) => name.split('.'));
  return { rule: 'unique', table: names[0]?.at(-2), columns: names.map((name) => name.at(-1) as string) };
}
