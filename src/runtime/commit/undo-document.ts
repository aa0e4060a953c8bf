import { type Data, isPlainData } from '../../model/data.js';
import { copyJson } from '../entity/json.js';
import { isMongooseDocument, type MongooseDocument } from '../entity/mongoose.js';
import { isMongooseArray, type MongooseArray } from '../entity/mongoose-arrays.js';
import type { Plan } from '../plan/plan.js';
import { rememberProperties, type Undo } from './undo.js';

/** The top-level documents whose record of modified paths a plan has saved. */
const marked = new WeakMap<Plan, Set<MongooseDocument>>();

/** Undos that go past getters and setters, which may mask or hash, and leave nothing marked as modified. */
export function rememberDocument(plan: Plan, owner: MongooseDocument, path: string): Undo[] {
  const [name = ''] = path.split('.');
  // A virtual may write any path.
  const undos = remember(owner._doc, owner.schema.pathType(path) === 'virtual' ? undefined : name);
  const top = owner.ownerDocument();
  const tops = marked.get(plan) ?? new Set();
  if (tops.has(top)) return undos;
  marked.set(plan, tops.add(top));
  const snapshot = top.$createModifiedPathsSnapshot?.();
  return [...undos, () => top.$restoreModifiedPathsSnapshot?.(snapshot)];
}

function remember(data: Data, name: string | undefined): Undo[] {
  const undos = [rememberProperties(data, name === undefined ? undefined : [name])];
  const parts = new Set(name === undefined ? Object.values(data) : [data[name]]);
  for (const part of parts) {
    if (isMongooseArray(part)) undos.push(rememberList(part));
    else if (isMongooseDocument(part)) parts.add(part._doc);
    else if (part instanceof Map) {
      const entries = [...Map.prototype.entries.call(part)];
      for (const [, each] of entries) parts.add(each);
      undos.push(() => {
        Map.prototype.clear.call(part);
        for (const [key, each] of entries) Map.prototype.set.call(part, key, each);
      });
    } else if (isPlainData(part)) {
      for (const each of Object.values(part)) parts.add(each);
      undos.push(rememberProperties(part));
    }
  }
  return undos;
}

function rememberList(list: MongooseArray): Undo {
  const items = [...list.__array];
  const atomics = copyJson(list.$atomics());
  return () => {
    list.__array.length = 0;
    for (const item of items) list.__array.push(item);
    for (const name of Object.keys(list.$atomics())) delete list.$atomics()[name];
    Object.assign(list.$atomics(), atomics);
  };
}
