import type { Row } from '../../../runtime/api/adapter.js';
import type { Path } from '../../../runtime/api/patch-error.js';
import { groupBy } from '../work.js';
import type { Naming } from './naming.js';
import { isAmong, isSameName, mentioned, prefer, repeated, withColumns, withValues } from './narrow.js';
import { removal, rowsUnder, type Suspect, writtenFields } from './suspects.js';
import type { Rule, Violation } from './violation.js';

/** Finds the place in the input that a violation is about: one field, or what holds all that it could be. */
export async function blame(
  naming: Naming,
  root: Row,
  violation: Violation,
): Promise<{ rule: Rule; path: Path; suspects: readonly Suspect[] }> {
  const all = rowsUnder(root);
  const { table } = violation;
  // The table may be none of the rows': a join table, a partition, or one that a delete cascades to.
  const inTable = (row: Row): boolean => table !== undefined && isSameName(naming.tableName(row), table);
  const rows = prefer(all, inTable);
  const fields = rows.flatMap((row) => writtenFields(naming, row));
  const removed = all.filter((row) => row.op === 'remove');
  const rule = violation.rule === 'foreignKey' ? failedEnd(fields, removed) : violation.rule;

  const suspects =
    rule === 'inUse'
      ? referredTo(removed, fields, inTable, violation)
      : await refusedFields(naming, rows, fields, { ...violation, rule });
  const written = prefer(rows, (row) => row.isNew || row.columns.length > 0);
  const places = suspects.length > 0 ? suspects : written;
  return { rule, path: commonStart(places.map(({ path }) => path)), suspects };
}

/** For a foreign key that failed in no known statement, as at a commit. */
function failedEnd(fields: readonly Suspect[], removed: readonly Row[]): Rule {
  // A link has just been loaded, so it is less likely to be missing than a key that the client typed.
  const isTyped = ({ refers, row, path }: Suspect): boolean =>
    refers && !row.relations.some(({ property }) => String(row.paths.get(property)) === String(path));
  return removed.length > 0 && !fields.some(isTyped) ? 'inUse' : 'missing';
}

/** A removed row, or a rewritten column, that other rows refer to. */
function referredTo(
  removed: readonly Row[],
  fields: readonly Suspect[],
  inTable: (row: Row) => boolean,
  violation: Violation,
): readonly Suspect[] {
  const gone = removed.filter(inTable).map(removal);
  const rewritten = withColumns(fields, violation.columns ?? []).filter(
    ({ row }) => inTable(row) && !row.isNew,
  );
  const suspects = withValues([...gone, ...rewritten], violation);
  // If it is none of these, a delete has cascaded to it.
  if (suspects.length === 0) return removed.map(removal);
  if (violation.values) return suspects;
  // With no key to go by, an ORM may as well have cascaded to this table from a type above it.
  const above = new Set<string>();
  for (const { row } of gone)
    for (let { parent } = row; parent; parent = parent.parent) above.add(parent.type);
  return suspects.concat(removed.filter(({ type }) => above.has(type)).map(removal));
}

async function refusedFields(
  naming: Naming,
  rows: readonly Row[],
  fields: readonly Suspect[],
  violation: Violation,
): Promise<readonly Suspect[]> {
  const { rule, constraint, exceeds } = violation;
  const known = violation.columns
    ? { fields, columns: violation.columns }
    : await declared(naming, rows, fields, constraint);
  let suspects = known ? withColumns(known.fields, known.columns) : byName(naming, fields, constraint);
  if (rule === 'missing') {
    // The columns of a join table belong to no field.
    if (suspects.length === 0)
      suspects = fields.filter(({ refers, columns }) => refers && columns.length === 0);
    suspects = prefer(suspects, ({ refers }) => refers);
  }
  // We raise the version, so it is the last to be at fault.
  suspects = prefer(suspects, ({ row, path }) => String(path) !== String(row.version?.path));
  if (exceeds) suspects = prefer(suspects, ({ values }) => values.some(exceeds));
  const fitting = prefer(suspects, isAmong(withValues(suspects, violation)));
  // The values of a composite key, or the whole row that a check prints, tell the row and not the field.
  const isOfRow = rule === 'check' || (known?.columns.length ?? 0) > 1;
  const isFittingRow = isAmong(fitting.map(({ row }) => row));
  suspects = isOfRow ? suspects.filter(({ row }) => isFittingRow(row)) : fitting;
  const twice = rule === 'unique' && known?.columns.length === 1 && repeated(suspects);
  return twice ? [twice] : suspects;
}

/** The columns of a constraint that the mapping knows, and the fields of its table. */
async function declared(
  naming: Naming,
  rows: readonly Row[],
  fields: readonly Suspect[],
  constraint: string | undefined,
): Promise<{ fields: readonly Suspect[]; columns: readonly string[] } | undefined> {
  if (constraint === undefined) return undefined;
  for (const [table, [row]] of groupBy(rows, (each) => naming.tableName(each))) {
    const columns = await naming.constraintColumns?.(row as Row, constraint);
    if (columns?.length)
      return { columns, fields: fields.filter((each) => naming.tableName(each.row) === table) };
  }
  return undefined;
}

/** Names such as `task_title_key` and expressions such as `tricks >= 0` mention their table or columns. */
function byName(naming: Naming, fields: readonly Suspect[], constraint = ''): readonly Suspect[] {
  const tables = new Set(fields.map(({ row }) => naming.tableName(row)));
  const columns = new Set(fields.flatMap((each) => each.columns));
  const names = mentioned(constraint, [...tables, ...columns]);
  const named = prefer(fields, isAmong(withColumns(fields, names)));
  return prefer(named, ({ row }) => names.includes(naming.tableName(row)));
}

export function commonStart(paths: readonly Path[]): Path {
  return paths.reduce((common, path) => {
    const end = common.findIndex((step, index) => step !== path[index]);
    return end < 0 ? common : common.slice(0, end);
  });
}
