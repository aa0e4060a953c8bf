import { type DriverError, lastMatch, namesIn, type Violation } from './violation.js';

/** For MySQL and MariaDB, through mysql2 or the mariadb connector. */
export function readMysql({ code, message }: DriverError): Violation | undefined {
  switch (code) {
    case '1062':
    case '1586': {
      // MySQL puts the table before the index, and MariaDB does not.
      const [text, table, constraint] = lastMatch(message, /entry '(.*)' for key '(?:([^'.]+)\.)?([^']+)'/);
      const values = text === undefined ? undefined : { text, separator: '-' };
      return { rule: 'unique', table, constraint, values };
    }
    case '1216':
    case '1452': {
      const [table, columns] = lastMatch(message, /`([^`]+)`, CONSTRAINT `[^`]+` FOREIGN KEY \(([^)]+)\)/);
      return { rule: 'missing', table, columns: namesIn(columns) };
    }
    case '1217':
    case '1451': {
      const [table, columns] = lastMatch(message, /REFERENCES (?:`[^`]+`\.)?`([^`]+)` \(([^)]+)\)/);
      return { rule: 'inUse', table, columns: namesIn(columns) };
    }
    case '3819':
      return { rule: 'check', constraint: lastMatch(message, /constraint '([^']+)'/)[0] };
    case '4025': {
      const [constraint, table] = lastMatch(message, /CONSTRAINT `([^`]+)` failed for `[^`]+`\.`([^`]+)`/);
      // MySQL has this number for an error of another kind.
      return constraint === undefined ? undefined : { rule: 'check', table, constraint };
    }
    case '1264':
    case '1406': {
      const [column] = lastMatch(message, /for column '([^']+)'/);
      return { rule: code === '1406' ? 'length' : 'range', columns: column ? [column] : undefined };
    }
    default:
      return undefined;
  }
}
