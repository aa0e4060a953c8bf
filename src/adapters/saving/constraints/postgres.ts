import { type DriverError, lastMatch, namesIn, type Violation } from './violation.js';

const BITS: Record<string, number> = { smallint: 16, integer: 32, bigint: 64 };

const WITH_NUL: Violation = { rule: 'range', exceeds: (value) => value.includes('\0') };

/** For pg, postgres.js and PGlite. The rule comes from the code, as the server may translate its messages. */
export function readPostgres(error: DriverError): Violation | undefined {
  const { code, message, detail } = error;
  const constraint = error.constraint ?? lastMatch(message, / constraint "([^"]+)"/)[0];
  const table = error.table ?? lastMatch(message, /(?:for relation|update on table) "([^"]+)"/)[0];
  switch (code) {
    case '23505':
      return { rule: 'unique', table, constraint, ...keyIn(detail) };
    case '23001':
    case '23503': {
      // The error's own table is the one that refers.
      const [target] = lastMatch(message, /update or delete on table "([^"]+)" violates/);
      if (target || code === '23001') return { rule: 'inUse', table: target, ...keyIn(detail) };
      if (!message.includes('insert or update on table')) return { rule: 'foreignKey', ...keyIn(detail) };
      return { rule: 'missing', table, constraint, ...keyIn(detail) };
    }
    case '23514':
      return { rule: 'check', table, constraint, values: listed(detail?.match(/\((.*)\)/s)?.[1]) };
    case '22001': {
      const [limit] = lastMatch(message, /for type [a-z ]+\((\d+)\)/);
      return { rule: 'length', exceeds: limit ? (value) => [...value].length > Number(limit) : undefined };
    }
    case '22003':
    case '22008':
      return { rule: 'range', ...rangeIn(error) };
    // Text that is no number, uuid or date, and a NUL, which no text column holds.
    case '22P02':
    case '22007':
      return { rule: 'range', values: listed(lastMatch(message, /: "(.*)"$/s)[0]) };
    case '22021':
      return WITH_NUL;
    // MikroORM writes values into the statement, where a NUL breaks the protocol.
    case '08P01':
      return message.includes('invalid message format') ? WITH_NUL : undefined;
    default:
      return undefined;
  }
}

function listed(text: string | undefined): Violation['values'] {
  return text === undefined ? undefined : { text, separator: ', ' };
}

/** `Key (region, sku)=(eu, 1) already exists.` */
function keyIn(detail: string | undefined): Partial<Violation> {
  const [, columns, text] = detail?.match(/\((.+?)\)=\((.*)\)/s) ?? [];
  return { columns: namesIn(columns), values: listed(text) };
}

function rangeIn({ message, detail }: DriverError): Partial<Violation> {
  const [text] = lastMatch(message, /"([^"]*)" is out of range/);
  if (text !== undefined) return { values: listed(text) };
  const [digits] = lastMatch(detail, /less than 10\^(\d+)/);
  const bits = BITS[lastMatch(message, /(\w+) out of range/)[0] ?? ''];
  const limit = digits ? 10 ** Number(digits) : bits && 2 ** (bits - 1);
  return limit ? { exceeds: (value) => Math.abs(Number(value)) >= limit } : {};
}
