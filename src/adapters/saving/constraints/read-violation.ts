import { GraphQLError } from 'graphql';
import type { Data } from '../../../model/data.js';
import { readMysql } from './mysql.js';
import { readPostgres } from './postgres.js';
import { readSqlite } from './sqlite.js';
import { type DriverError, namesIn, type Violation } from './violation.js';

const PRISMA_RULES = new Map<unknown, Violation['rule']>([
  ['P2000', 'length'],
  ['P2002', 'unique'],
  ['P2003', 'foreignKey'],
  ['P2020', 'range'],
]);

const STATEMENT =
  /^\s*(insert|update|delete)\s+(?:into\s+|from\s+)?(?:[^\s.]+\.)?(?:["`]([^"`]+)["`]|(\w+))/i;

/** What an ORM's error says of a constraint; `undefined` if it is about something else. */
export function readViolation(error: unknown): Violation | undefined {
  // A hook's own refusal is meant for the client as it is.
  if (error instanceof GraphQLError) return undefined;
  const layers = layersOf(error);
  for (const layer of layers.toReversed()) {
    const driver = toDriverError(layer);
    const violation = readPostgres(driver) ?? readMysql(driver) ?? readSqlite(driver) ?? readPrisma(layer);
    if (violation) return withStatement(withPrismaFields(violation, layers), layers);
  }
  return undefined;
}

/** The error and those that it wraps, outermost first. MikroORM copies the driver's properties instead. */
function layersOf(error: unknown): Data[] {
  const layers: Data[] = [];
  for (let layer = error as Data; typeof layer === 'object' && layer && !layers.includes(layer); ) {
    layers.push(layer);
    layer = (layer.driverError ??
      (layer.meta as Data | undefined)?.driverAdapterError ??
      layer.cause) as Data;
  }
  return layers;
}

function textIn(...values: unknown[]): string | undefined {
  return values.find((value) => typeof value === 'string');
}

function toDriverError(layer: Data): DriverError {
  const isMysql = typeof layer.sqlState === 'string' && typeof layer.errno === 'number';
  return {
    code: String(isMysql ? layer.errno : (layer.originalCode ?? textIn(layer.code) ?? '')),
    message: textIn(layer.originalMessage, layer.sqlMessage, layer.message) ?? '',
    detail: textIn(layer.detail),
    table: textIn(layer.table, layer.table_name),
    constraint: textIn(layer.constraint, layer.constraint_name),
  };
}

/** For a Prisma error that does not carry the driver's. */
function readPrisma({ code, meta, message }: Data): Violation | undefined {
  // Prisma looks for the rows of a many-to-many link itself, before the join table's foreign key can fail.
  if ((code === 'P2018' || code === 'P2025') && /records to be connected/.test(String(message)))
    return { rule: 'missing', columns: [] };
  const rule = PRISMA_RULES.get(code);
  const { target, constraint, column_name } = (meta ?? {}) as Data;
  const columns = Array.isArray(target) ? target : undefined;
  return rule && { rule, columns, constraint: textIn(target, constraint, column_name) };
}

/** Prisma's driver adapters drop PostgreSQL's detail, and some keep the columns from it. */
function withPrismaFields(violation: Violation, layers: readonly Data[]): Violation {
  const fields = (layers.at(-1)?.constraint as Data | undefined)?.fields;
  if (violation.columns || !Array.isArray(fields)) return violation;
  return { ...violation, columns: namesIn(fields.join()) };
}

/** The failed statement, where the ORM tells it, has the table and shows which end of a foreign key failed. */
function withStatement(violation: Violation, layers: readonly Data[]): Violation {
  const [, verb, quoted, bare] =
    layers
      .map((layer) => textIn(layer.query, layer.sql) ?? (layer.code ? textIn(layer.message) : undefined))
      .map((text) => text?.match(STATEMENT))
      .find((match) => match && !/^or$/i.test(match[3] ?? '')) ?? [];
  if (!verb) return violation;
  const table = quoted ?? bare;
  const end = verb.toLowerCase() === 'delete' ? 'inUse' : 'missing';
  const rule = violation.rule === 'foreignKey' ? end : violation.rule;
  // After a cascade, the database speaks of a row that is in no input.
  if (rule === 'inUse' && violation.table !== undefined && violation.table !== table) return { rule, table };
  return { ...violation, rule, table: violation.table ?? table };
}
