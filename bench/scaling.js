import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { jobs } from './jobs.js';
import { duration, inTurns, median, printHeading, printRow, verdict } from './measure.js';

const script = fileURLToPath(new URL('peak-memory.js', import.meta.url));
const peak = (name, size = 0) =>
  median([1, 2, 3].map(() => Number(execFileSync(process.execPath, ['--expose-gc', script, name, size]))));
const megabytes = (bytes) => `${Number((bytes / 1e6).toPrecision(3))} MB`;

const MUST = 1.25;

/** Ten small jobs to each large one, so that both pay for the same amount of garbage. */
function contenders(name, size) {
  const [small, large] = [jobs[name](size), jobs[name](size * 10)];
  const tenSmall = () => {
    for (let call = 0; call < 10; call++) small(call);
  };
  return { [`${name} small`]: tenSmall, [`${name} large`]: large };
}

async function grow(name, size, calls) {
  const yardstick = `${name} yardstick`;
  const times = await inTurns(
    { ...contenders(name, size), ...contenders(yardstick, size) },
    { calls, rounds: 9, warmUp: 1 },
  );
  const growth = (of) =>
    10 * median(times[`${of} large`].map((each, round) => each / times[`${of} small`][round]));
  const ratio = growth(name) / growth(yardstick);
  const [less, more] = [peak(name, size), peak(name, size * 10)];
  printRow(
    `${size.toLocaleString('en')} to ${(size * 10).toLocaleString('en')} ${name}`,
    `${duration(median(times[`${name} small`]) / 10)} to ${duration(median(times[`${name} large`]))}`,
    `${growth(name).toFixed(1)}×`,
    `${growth(yardstick).toFixed(1)}×`,
    `${ratio.toFixed(2)}×`,
    verdict(ratio, MUST),
    `${megabytes(less)} to ${megabytes(more)}`,
  );
}

export async function benchScaling() {
  printHeading('Ten times the size', [
    'What grows',
    'Time',
    'Growth',
    "Yardstick's",
    'Ratio',
    `At most ${MUST}×`,
    'Peak memory',
  ]);
  for (const [name, size, calls] of [
    ['types', 200, 2],
    ['children', 1000, 200],
    ['removals', 1000, 200],
    ['merged inputs', 1000, 10],
  ]) {
    await grow(name, size, calls);
    await grow(name, size * 10, Math.ceil(calls / 10));
  }

  printHeading("Peak memory on GitHub's schema", ['Work', 'Peak', 'Beside parse', 'At most 2×']);
  const parse = peak('parse');
  printRow('`parse`', megabytes(parse), '', '');
  for (const [name, label, must] of [
    ['transform', '`transform`', 2],
    ['deep', '`transform` with `deep: true`'],
  ]) {
    const bytes = peak(name);
    printRow(label, megabytes(bytes), `${(bytes / parse).toFixed(2)}×`, verdict(bytes / parse, must));
  }
}
