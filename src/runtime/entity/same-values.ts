import { type Data, isData } from '../../model/data.js';
import { HIGHEST_MAX_DEPTH } from '../../model/model.js';
import type { PatchOptions } from '../api/options.js';
import { type ChildField, type Field, isOpen, type LinkField, type OpenMember } from '../prepare/input.js';
import { equalScalars } from './equal.js';
import { keyText } from './key-text.js';
import { linkedValue } from './link-name.js';
import { isPromise } from './loaded.js';
import { findMember } from './members.js';
import { stored } from './properties.js';

type Read = (object: Data, field: Field) => unknown;

interface Likeness {
  readonly read?: Read;
  readonly sameEntities?: (member: OpenMember, a: Data, b: Data) => boolean;
  /** Has the last word on two scalars that differ. Their `path` starts with the field's property. */
  readonly storesAlike?: ((path: string, a: unknown, b: unknown) => boolean) | undefined;
}

/** Whether two values of a field, or lists of them, agree on all that the input carries. Entities do if `sameEntities` says so. */
export function sameValues(
  root: ChildField,
  first: unknown,
  second: unknown,
  options: PatchOptions,
  { read = stored, sameEntities, storesAlike }: Likeness = {},
): boolean {
  function same(
    field: ChildField | LinkField,
    a: unknown,
    b: unknown,
    depth: number,
    above: string,
  ): boolean {
    if (a === b || (a == null && b == null)) return true;
    if (Array.isArray(a) && Array.isArray(b)) {
      return a.length === b.length && a.every((each, index) => same(field, each, b[index], depth, above));
    }
    if (field.kind === 'link') {
      const keys = [a, b].map((held) => keyText(linkedValue(field, undefined, held, read)));
      // An entity that is yet to be made has no key.
      const [left, right] = keys.includes(undefined)
        ? [a, b].map((held) => keyText(linkedValue(field, field.by, held, read)))
        : keys;
      return left !== undefined && left === right;
    }
    if (!isData(a) || !isData(b) || isPromise(a) || isPromise(b) || depth > HIGHEST_MAX_DEPTH) return false;
    const member = findMember(field.input, a, options);
    if (!member || !isOpen(member) || member !== findMember(field.input, b, options)) return false;
    if (member.isEntity) return sameEntities?.(member, a, b) ?? false;
    const path = storesAlike ? `${above}${field.property}.` : '';
    return member.input.fields.every((inner) => {
      if (!inner.isWritten || inner.kind === 'version') return true;
      const [left = null, right = null] = [read(a, inner), read(b, inner)];
      return inner.kind === 'child' || inner.kind === 'link'
        ? same(inner, left, right, depth + 1, path)
        : equalScalars(inner, left, right) || storesAlike?.(path + inner.property, left, right);
    });
  }
  return same(root, first, second, 0, '');
}
