// Runs every benchmark on the built package, or those named: npm run bench -- apply server
import { cpus } from 'node:os';
import { benchApply } from './apply.js';
import { benchDatabases } from './databases/harness.js';
import { collectAll, printHeading } from './measure.js';
import { benchPeers } from './peers.js';
import { benchScaling } from './scaling.js';
import { benchServer } from './server.js';
import { benchTransform } from './transform.js';
import { benchTsc } from './tsc.js';
import { warmOnOtherTypes } from './workload.js';

const all = {
  transform: benchTransform,
  apply: benchApply,
  server: benchServer,
  peers: benchPeers,
  scaling: benchScaling,
  tsc: benchTsc,
  databases: benchDatabases,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(all);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
collectAll();
warmOnOtherTypes();
if (names.some((name) => name !== 'databases'))
  printHeading('Beside others', ['Work', 'Ours', 'Beside', 'Theirs', 'Ratio', 'Must / goal', 'Result']);
for (const name of names) await all[name]();
