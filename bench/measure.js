import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

/**
 * Empties the young generation of what untimed work left there. A collection comes at a fixed number of bytes, so
 * in a loop it would otherwise hit the same side again and again, for garbage that is not that side's.
 */
export function collectYoung() {
  // The first copies what is alive, and the second moves it out.
  for (let pass = 0; pass < 2; pass++) gc({ type: 'minor' });
}

/**
 * Ends the collection that loading the modules has started. All that is made during one counts as long-lived, and V8
 * then puts what that code makes into the old generation for good, which is many times as slow.
 */
export function collectAll() {
  gc();
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Runs the contenders in turns, so that drift in the machine hits all alike, and gives each one's
 * time per call in every round, in milliseconds. A contender that returns a promise is awaited.
 */
export async function inTurns(contenders, { rounds = 31, calls = 1, warmUp = 5 } = {}) {
  const entries = Object.entries(contenders);
  const times = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = -warmUp; round < rounds; round++) {
    for (const [name, run] of round % 2 ? entries : entries.toReversed()) {
      const start = performance.now();
      for (let call = 0; call < calls; call++) {
        const result = run(call);
        if (result instanceof Promise) await result;
      }
      if (round >= 0) times[name].push((performance.now() - start) / calls);
    }
  }
  return times;
}

export function duration(milliseconds) {
  const [value, unit] =
    milliseconds >= 1
      ? [milliseconds, 'ms']
      : milliseconds >= 0.001
        ? [milliseconds * 1e3, 'µs']
        : [milliseconds * 1e6, 'ns'];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

export function printHeading(title, columns) {
  console.log(`\n## ${title}\n\n| ${columns.join(' | ')} |\n|${' --- |'.repeat(columns.length)}`);
}

export function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

/** Says how a ratio stands against its targets.  */
export function verdict(ratio, must, goal = must) {
  if (must === undefined) return '';

  return ratio > must ? 'MISSED' : ratio > goal ? 'goal missed' : 'met';
}

/** One row: the median of our time over the peer's, round by round. */
export function printRatio(work, peer, times, must, goal) {
  const ratio = median(times.ours.map((time, round) => time / times[peer][round]));
  const targets = must === undefined ? '' : `${must}× / ${goal}×`;
  printRow(
    work,
    duration(median(times.ours)),
    peer,
    duration(median(times[peer])),
    `${Number(ratio.toPrecision(3))}×`,
    targets,
    verdict(ratio, must, goal),
  );
}
