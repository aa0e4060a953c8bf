/** A timestamp version that is still later than the last, once a column has rounded it to its `tick` of milliseconds. */
export function laterTime(before: unknown, next: unknown, tick: number): unknown {
  if (!(before instanceof Date && next instanceof Date)) return next;
  return new Date(Math.max(Math.floor(next.getTime() / tick) * tick, before.getTime() + tick));
}
