import { isDate } from '../../model/data.js';
import type { Field } from '../prepare/input.js';
import { keyText } from './key-text.js';

/** A date and time as ISO 8601 or SQL spell it. Without a zone it is UTC. */
const TIMESTAMP = /^\d{4}-\d\d-\d\d([T ])\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d(?::?\d\d)?)?$/;

export function isSameVersion(sent: unknown, current: unknown): boolean {
  if (sent === current || keyText(sent) === keyText(current)) return true;
  // Two texts may differ in digits that a Date does not keep.
  return (isDate(sent) || isDate(current)) && timeOf(sent) === timeOf(current);
}

/** The version of a new entity, which its factory may have stamped. */
export function firstVersion(field: Field, stamped: unknown): unknown {
  if (isDate(stamped) || (typeof stamped === 'string' && TIMESTAMP.test(stamped))) return stamped;
  return isTimeScalar(field) ? new Date(Date.now()) : 1;
}

/** The version after `current`, in the form that it is stored in; `undefined` if there is no telling. */
export function nextVersion(field: Field, current: unknown): unknown {
  if (current == null) return firstVersion(field, undefined);
  if (isDate(current)) return after(current.getTime(), 1);
  if (typeof current === 'number') return isTimeScalar(field) ? nextEpoch(current) : current + 1;
  const text = keyText(current) ?? '';
  if (/^-?\d+$/.test(text)) {
    // Drivers give 64-bit columns as bigints or strings.
    const next =
      isTimeScalar(field) && text.length < 15 ? BigInt(nextEpoch(Number(text))) : BigInt(text) + 1n;
    return typeof current === 'bigint' ? next : typeof current === 'string' ? String(next) : Number(next);
  }
  const [, separator, fraction, zone] = (typeof current === 'string' && TIMESTAMP.exec(current)) || [];
  if (!separator) return undefined;
  const next = after(timeOf(current), fraction ? 1 : 1000).toISOString();
  return `${next.slice(0, 10)}${separator}${next.slice(11, fraction ? 23 : 19)}${zone ? 'Z' : ''}`;
}

/** Now, unless the clock has not moved past `time` by a tick that the stored form can show. */
function after(time: number, tick: number): Date {
  return new Date(Math.max(Date.now(), time + tick));
}

function nextEpoch(current: number): number {
  // As milliseconds, a number this small would be a day before 1974.
  const tick = current < 1e11 ? 1000 : 1;
  return Math.floor(after(current * tick, tick).getTime() / tick);
}

function timeOf(value: unknown): number {
  if (typeof value !== 'string')
    return isDate(value) || typeof value === 'number' ? Number(value) : Number.NaN;
  const match = TIMESTAMP.exec(value);
  return match ? Date.parse(match[3] ? value : `${value}Z`) : Number.NaN;
}

/** An empty version has only its scalar's name to say what it is. */
function isTimeScalar({ type }: Field): boolean {
  return /^(date|time|instant)|Date|Time|Instant/.test(type);
}
