import { groupBy } from '../work.js';
import { keyValues, type Suspect } from './suspects.js';
import type { Violation } from './violation.js';

/** The items that fit a clue, or all of them where none does, as the clue then tells nothing. */
export function prefer<Item>(items: readonly Item[], fits: (item: Item) => boolean): readonly Item[] {
  const fitting = items.filter(fits);
  return fitting.length > 0 ? fitting : items;
}

export function isAmong<Item>(items: readonly Item[]): (item: Item) => boolean {
  const set = new Set(items);
  return (item) => set.has(item);
}

export function isSameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export function withColumns(suspects: readonly Suspect[], columns: readonly string[]): readonly Suspect[] {
  return suspects.filter((each) => each.columns.some((a) => columns.some((b) => isSameName(a, b))));
}

/** The names that a constraint mentions. Longer ones go first, so `user_last_name_key` does not mention `name`. */
export function mentioned(constraint: string, names: readonly string[]): string[] {
  const words = (text: string): string =>
    ` ${text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').replace(/[^\p{L}\p{N}]+/gu, ' ')} `.toLowerCase();
  let rest = words(constraint);
  const found = new Set<string>();
  for (const name of [...new Set(names.map(words))].sort((a, b) => b.length - a.length)) {
    if (rest.includes(name)) found.add(name);
    rest = rest.replace(name, ' | ');
  }
  return names.filter((name) => found.has(words(name)));
}

/** The suspects that wrote what the database printed. Of a composite key or a whole row, the rows that fit best. */
export function withValues(suspects: readonly Suspect[], { values }: Violation): readonly Suspect[] {
  if (!values) return suspects;
  const { text, separator } = values;
  // Long values are cut short.
  const start = text.endsWith('...') ? text.slice(0, -3) : undefined;
  const tests: ((value: string) => boolean)[] = [
    (value) => value === text || (start !== undefined && value.startsWith(start)),
    // An index on lower(column) prints what it holds.
    (value) => isSameName(value, text),
  ];
  for (const test of tests) {
    const exact = suspects.filter((each) => each.values.some(test));
    if (exact.length > 0) return exact;
  }
  const isPart = (value: string): boolean =>
    `${separator}${text}${separator}`.includes(`${separator}${value}${separator}`);
  const fitting = suspects.filter((each) => each.values.some(isPart));
  const scores = new Map<object, number>();
  for (const { row } of fitting) {
    const keys = [...keyValues(row), ...(row.parent ? keyValues(row.parent) : [])];
    scores.set(row, (scores.get(row) ?? keys.filter(isPart).length) + 1);
  }
  const best = [...scores.values()].reduce((a, b) => Math.max(a, b), 0);
  return fitting.filter(({ row }) => scores.get(row) === best);
}

/** Where the patch itself gives one unique column the same value twice, the second is the duplicate. */
export function repeated(suspects: readonly Suspect[]): Suspect | undefined {
  const filled = suspects.filter(({ values }) => values.length > 0);
  const groups = groupBy(filled, ({ row, columns, values }) => JSON.stringify([row.type, columns, values]));
  return [...groups.values()].find((group) => group.length > 1)?.[1];
}
