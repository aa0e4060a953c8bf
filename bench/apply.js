import assert from 'node:assert';
import merge from 'lodash.merge';
import { inTurns, printRatio } from './measure.js';
import {
  byHand,
  delivered,
  ordinaryEdits,
  ordinaryProject,
  patches,
  project,
  taskEdits,
} from './workload.js';

const { apply } = patches.ProjectPatch;
const flatEdit = (_, turn) => ({ name: `Name ${turn}`, note: `Note ${turn}`, stars: turn + 1 });
const PEERS = { 'lodash.merge': merge, 'by hand': byHand };

const ROWS = [
  {
    work: '3 flat fields',
    peer: 'lodash.merge',
    size: 0,
    edit: flatEdit,
    calls: 50_000,
    must: 1.25,
    goal: 0.75,
  },
  { work: '10 of 100 children', size: 100, calls: 4000, must: 1.75, goal: 1 },
  {
    work: 'the same, one added and one removed',
    size: 100,
    make: ordinaryProject,
    edit: ordinaryEdits,
    calls: 4000,
    must: 2,
    goal: 1.25,
  },
  { work: '1,000 of 10,000 children', size: 10_000, calls: 40, must: 1, goal: 0.4 },
];

export async function benchApply() {
  for (const { work, peer = 'by hand', size, make = project, edit = taskEdits, calls, must, goal } of ROWS) {
    for (const how of ['variables', 'inline']) {
      // Each contender gets its own entity, and two inputs in turn so that every call really writes.
      const inputs = [0, 1].map((turn) => delivered(edit(size, turn), how));
      const [ours, theirs, runPeer] = [make(size), make(size), PEERS[peer]];
      const times = await inTurns(
        {
          ours: (call) => apply(ours, inputs[call & 1]),
          [peer]: (call) => runPeer(theirs, inputs[call & 1]),
        },
        { calls },
      );
      assert.deepEqual(ours, theirs);
      assert.notDeepEqual(ours, make(size));
      printRatio(`\`apply\`, ${work}, ${how}`, peer, times, must, goal);
    }
  }
}
