import { isData } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import { step, type Trail } from '../check/trail.js';
import { isMongooseDocument } from '../entity/mongoose.js';
import { readProperty } from '../entity/properties.js';
import { type Field, isOpen } from '../prepare/input.js';
import type { Pair } from './comparison.js';
import type { EntityReader } from './entity-reader.js';

/** A property of `before` that an object made from the input for `after` would lack. `renewed` are written afresh. */
export function lostByCopying(
  reader: EntityReader,
  { member: { input, discriminator }, before, after }: Pair,
  renewed: readonly (Field | undefined)[],
  trail: Trail,
): string | undefined {
  reader.enter(trail);
  const kept = new Set(['__typename', discriminator]);
  const isSent = (field: Field): boolean =>
    identifies(field.kind) || (field.isWritten && reader.read(after, field) !== undefined);
  for (const field of [...input.fields.filter(isSent), input.version, ...renewed])
    kept.add(field?.property).add(field?.source);
  if (isMongooseDocument(before)) kept.add('_id').add('__v');

  const own = isMongooseDocument(before) && isData(before._doc) ? before._doc : before;
  // Of a property that is not loaded, nobody knows that it is empty.
  const unwritten = new Set([...input.nulls, ...input.lists]);
  const lost = [...Object.keys(own), ...unwritten, ...input.fields.map(({ property }) => property)].find(
    (property) => {
      if (kept.has(property)) return false;
      const value = readProperty(before, property);
      if (value === undefined) return unwritten.has(property) && reader.options.undefinedIs !== 'null';
      return value !== null && !(Array.isArray(value) && value.length === 0);
    },
  );
  if (lost !== undefined) return lost;

  for (const field of input.fields) {
    if (field.kind !== 'child' || field.list.length > 0 || !field.isWritten) continue;
    const [old, next] = [reader.read(before, field), reader.read(after, field)];
    if (!isData(old) || !isData(next)) continue;
    const member = reader.member(field.input, old);
    if (member.isEntity || !isOpen(member) || member !== reader.member(field.input, next)) continue;
    const inner = lostByCopying(reader, { member, before: old, after: next }, [], step(trail, field.name));
    if (inner !== undefined) return `${field.source}.${inner}`;
  }
  return undefined;
}
