import { addTo } from '../../model/add-to.js';
import type { Allowed, Field, Input } from '../prepare/input.js';
import { fitsInto } from './groups.js';

/** Whether what is sent for a field means the same, and is allowed, in another input. */
export function fitsInput(field: Field, input: Input, assumed = new Map<Field, Field[]>()): boolean {
  const other = input.byName.get(field.name);
  // A tree leads back to a pair that is being compared.
  if (other === field || (other && assumed.get(field)?.includes(other))) return true;
  if (!other || (['kind', 'source', 'op', 'isWritten'] as const).some((name) => field[name] !== other[name]))
    return false;
  if (field.kind !== 'child' || other.kind !== 'child') return fitsInto(field, other);
  addTo(assumed, field, other);
  return field.input.members.every(
    ({ input: from, branch, type, replace = field.replace, allow = field.allow }) => {
      const to = other.input.members.find((each) => each.type === type && each.branch === branch);
      const into = to?.input;
      if (!from || !to || !into) return !from;
      return (
        replace === (to.replace ?? other.replace) &&
        isWithin(allow, to.allow ?? other.allow) &&
        from.fields.every((each) => fitsInput(each, into, assumed))
      );
    },
  );
}

function isWithin(allowed: Allowed, others: Allowed): boolean {
  return (Object.keys(allowed) as (keyof Allowed)[]).every(
    (operation) => !allowed[operation] || others[operation],
  );
}
