import { addTo } from '../../model/add-to.js';
import { isDate } from '../../model/data.js';
import type { Field } from '../prepare/input.js';
import { clientForm, isBigNumber, isBson } from './client-form.js';
import { equalAs } from './equal.js';
import { Fingerprints } from './fingerprints.js';

/** A set of the items of a list of scalars, in which two are one if writing one over the other would be no change. */
export class ScalarSet {
  private readonly buckets = new Map<unknown, unknown[]>();
  private readonly fingerprints = new Fingerprints();

  constructor(
    private readonly field: Field,
    items: readonly unknown[],
  ) {
    for (const item of items) this.add(item);
  }

  has(item: unknown): boolean {
    const { type, list } = this.field;
    return (
      this.buckets.get(this.bucketOf(item))?.some((other) => equalAs(type, list.length - 1, other, item)) ??
      false
    );
  }

  /** False if it was there. */
  add(item: unknown): boolean {
    if (this.has(item)) return false;
    addTo(this.buckets, this.bucketOf(item), item);
    return true;
  }

  /** The same for every spelling of a value, and for few other values. */
  private bucketOf(item: unknown): unknown {
    const form = clientForm(this.field.type, item);
    if (isDate(form)) return form.getTime();
    if (typeof form === 'object' && form !== null && !isBigNumber(form) && !isBson(form))
      return `#${this.fingerprints.of(form, 0)}`;
    const text = String(form);
    if (this.field.type === 'ID' || this.field.type === 'String') return text;
    const number = /^\d{4}-\d\d-/.test(text) ? Date.parse(text) : Number(text);
    return Number.isNaN(number) ? text : number;
  }
}
