import { type Data, isPlainData } from '../../model/data.js';
import { isMongooseDocument } from '../entity/mongoose.js';
import type { Plan } from '../plan/plan.js';

/** Mongoose makes subdocuments of the plain objects that it is given. The changes must name those, which have the `_id`s. */
export function adoptSubdocuments({ changes, writes }: Plan): void {
  const documents = new Map<unknown, Data>();
  const pairs = writes
    .filter(({ target, field }) => target.paths && field.kind === 'child')
    .map(({ target, field, after }): unknown[] => [after, target.entity[field.property]]);
  for (const [plain, made] of pairs) {
    if (Array.isArray(plain) && Array.isArray(made)) {
      for (const [index, each] of plain.entries()) pairs.push([each, made[index]]);
    } else if (isPlainData(plain) && isMongooseDocument(made)) {
      documents.set(plain, made);
      for (const [name, each] of Object.entries(plain)) pairs.push([each, made[name]]);
    }
  }
  if (documents.size === 0) return;
  for (const [index, change] of changes.entries()) {
    const [target = change.target, after = change.after] = [
      documents.get(change.target),
      documents.get(change.after),
    ];
    if (change.op === 'create' || change.op === 'link') changes[index] = { ...change, target, after };
  }
}
