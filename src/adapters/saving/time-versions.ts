/** A timestamp version that is still later than the last, once a column has rounded it to its `tick` of milliseconds. */
export function laterTime(before: unknown, next: unknown, tick: number): unknown {
  if (!(before instanceof Date && next instanceof Date)) return next;
  return new Date(Math.max(Math.floor(next.getTime() / tick) * tick, before.getTime() + tick));
}

/** The tick of a column that keeps this many digits of a second. A Date has no more than three. */
export function tickFor(digits: number): number {
  return 10 ** Math.max(0, 3 - digits);
}
