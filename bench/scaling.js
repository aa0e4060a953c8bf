import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { jobs } from './jobs.js';
import { duration, inTurns, median, printHeading, printRow, verdict } from './measure.js';

const script = fileURLToPath(new URL('peak-memory.js', import.meta.url));
const peak = (name, size = 0) =>
  median([1, 2, 3].map(() => Number(execFileSync(process.execPath, ['--expose-gc', script, name, size]))));
const megabytes = (bytes) => `${Number((bytes / 1e6).toPrecision(3))} MB`;

async function grow(name, size, calls, must) {
  const [small, large] = [jobs[name](size), jobs[name](size * 10)];
  // Ten small jobs to each large one, so that both pay for the same amount of garbage.
  const tenSmall = () => {
    for (let call = 0; call < 10; call++) small(call);
  };
  const times = await inTurns({ tenSmall, large }, { calls, rounds: 9, warmUp: 1 });
  const time = 10 * median(times.large.map((each, round) => each / times.tenSmall[round]));
  const [less, more] = [peak(name, size), peak(name, size * 10)];
  printRow(
    `${size.toLocaleString('en')} to ${(size * 10).toLocaleString('en')} ${name}`,
    `${duration(median(times.tenSmall) / 10)} to ${duration(median(times.large))}`,
    `${time.toFixed(1)}×`,
    `${megabytes(less)} to ${megabytes(more)}`,
    `${(more / less).toFixed(1)}×`,
    verdict(Math.max(time, more / less), must),
  );
}

export async function benchScaling() {
  printHeading('Ten times the size', [
    'What grows',
    'Time',
    'Growth',
    'Peak memory',
    'Growth',
    'At most 12×',
  ]);
  for (const [name, size, calls] of [
    ['types', 200, 2],
    ['children', 1000, 200],
    ['removals', 1000, 200],
    ['merged inputs', 1000, 10],
  ]) {
    await grow(name, size, calls, 12);
    await grow(name, size * 10, Math.ceil(calls / 10), 12);
  }
  // Linear work that is not ours, to show what caches and the collector add on this machine.
  await grow('types, only parsed', 200, 2);
  await grow('children, by hand', 1000, 100);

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
