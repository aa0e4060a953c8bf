import assert from 'node:assert';
import merge from 'lodash.merge';
import { inTurns, printRatio } from './measure.js';
import { addingByHand, byHand, delivered, patches, project, taskEdits } from './workload.js';

const { apply } = patches.ProjectPatch;
const flatEdit = (turn) => ({ name: `Name ${turn}`, note: `Note ${turn}`, stars: turn + 1 });

/** Each contender gets its own entity, and two inputs in turn so that every call really writes. */
async function race(size, inputs, peer, runPeer, calls) {
  const [ours, theirs] = [project(size), project(size)];
  const times = await inTurns(
    { ours: (call) => apply(ours, inputs[call & 1]), [peer]: (call) => runPeer(theirs, inputs[call & 1]) },
    { calls },
  );
  assert.deepEqual(ours, theirs);
  assert.notDeepEqual(ours, project(size));
  return times;
}

export async function benchApply() {
  for (const how of ['variables', 'inline']) {
    const flat = [0, 1].map((turn) => delivered(flatEdit(turn), how));
    printRatio(
      `\`apply\`, 3 flat fields, ${how}`,
      'lodash.merge',
      await race(0, flat, 'lodash.merge', merge, 50_000),
      1,
      0.5,
    );
  }
  for (const [size, calls, must, goal] of [
    [100, 4000, 1.5, 1],
    [10_000, 40, 1, 0.3],
  ]) {
    for (const how of ['variables', 'inline']) {
      const inputs = [0, 1].map((turn) => delivered(taskEdits(size, turn), how));
      const work = `\`apply\`, ${(size / 10).toLocaleString('en')} of ${size.toLocaleString('en')} children, ${how}`;
      printRatio(work, 'by hand', await race(size, inputs, 'by hand', byHand, calls), must, goal);
    }
  }

  const mixed = [[{ id: 'new', title: 'New', hours: null }], [{ id: 'new', _remove: true }]].map(
    (more, turn) => delivered({ tasks: [...taskEdits(100, turn).tasks, ...more] }, 'variables'),
  );
  printRatio(
    '`apply`, 10 of 100 children and one added or removed',
    'by hand',
    await race(100, mixed, 'by hand', addingByHand, 2000),
  );
}
