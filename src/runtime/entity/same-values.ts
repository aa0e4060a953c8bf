import { type Data, isData } from '../../model/data.js';
import { HIGHEST_MAX_DEPTH } from '../../model/model.js';
import type { PatchOptions } from '../api/options.js';
import type { ChildField, Field, LinkField } from '../prepare/input.js';
import { equalScalars } from './equal.js';
import { keyText } from './keys.js';
import { findMember } from './members.js';
import { stored } from './properties.js';

type Read = (object: Data, field: Field) => unknown;

/** Whether two values of a field, or lists of them, agree on all that the input carries. Entities never do. */
export function sameValues(
  root: ChildField,
  first: unknown,
  second: unknown,
  options: PatchOptions,
  read: Read = stored,
): boolean {
  function same(field: ChildField | LinkField, a: unknown, b: unknown, depth: number): boolean {
    if (a === b || (a == null && b == null)) return true;
    if (Array.isArray(a) && Array.isArray(b)) {
      return a.length === b.length && a.every((each, index) => same(field, each, b[index], depth));
    }
    if (!isData(a) || !isData(b) || depth > HIGHEST_MAX_DEPTH) return false;
    if (field.kind === 'link') return keyText(read(a, field.key)) === keyText(read(b, field.key));
    const member = findMember(field.input, a, options);
    if (!member?.input || member.isEntity || member !== findMember(field.input, b, options)) return false;
    return member.input.fields.every((inner) => {
      if (!inner.isWritten || inner.kind === 'version') return true;
      const [left = null, right = null] = [read(a, inner), read(b, inner)];
      return inner.kind === 'child' || inner.kind === 'link'
        ? same(inner, left, right, depth + 1)
        : equalScalars(inner, left, right);
    });
  }
  return same(root, first, second, 0);
}
