import { type Data, isPlainData } from '../../model/data.js';
import { isMongooseDocument, type MongooseDocument } from '../entity/mongoose.js';
import type { Plan } from '../plan/plan.js';

const AS_STORED = { depopulate: true, getters: false, virtuals: false, transform: false, minimize: false };

/**
 * Mongoose makes subdocuments of the plain objects that it is given, and copies one that moves to another path.
 * The changes must name those, which have the `_id`s.
 */
export function adoptSubdocuments({ changes, writes }: Plan): void {
  const documents = new Map<unknown, Data>();
  const moved: [original: MongooseDocument, copy: MongooseDocument][] = [];
  function pair(given: unknown, made: unknown): void {
    if (Array.isArray(given) && Array.isArray(made)) {
      for (const [index, each] of given.entries()) pair(each, made[index]);
    } else if (given === made || !isMongooseDocument(made)) return;
    else if (isPlainData(given)) {
      documents.set(given, made);
      for (const [name, each] of Object.entries(given)) pair(each, made[name]);
    } else if (isMongooseDocument(given) && !given.isNew) {
      documents.set(given, made);
      moved.push([given, made]);
    }
  }
  for (const { target, field, after } of writes)
    if (target.paths && field.kind === 'child') pair(after, target.entity[field.property]);
  // A copy went through the setters again, and lacks the edits. One that moved into a moved child comes later, and goes first.
  for (const [original, copy] of moved.reverse()) copy.init(original.toObject(AS_STORED));

  if (documents.size === 0) return;
  for (const [index, change] of changes.entries()) {
    const { op, target, after } = change;
    changes[index] = {
      ...change,
      target: documents.get(target) ?? target,
      after: (op !== 'set' && documents.get(after)) || after,
    };
  }
}
