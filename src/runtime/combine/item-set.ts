import { addTo } from '../../model/add-to.js';
import { equalScalars } from '../entity/equal.js';
import { keyText } from '../entity/key-text.js';
import type { Field } from '../prepare/input.js';
import { Fingerprints } from './without-repeats.js';

/** Items of a list of scalars or links, as clients send them. */
export class ItemSet {
  readonly items: unknown[] = [];
  private readonly buckets = new Map<unknown, unknown[]>();
  private readonly fingerprints = new Fingerprints();

  constructor(
    private readonly field: Field,
    items: Iterable<unknown> = [],
  ) {
    for (const item of items) this.add(item);
  }

  /** Whether it was new. */
  add(item: unknown): boolean {
    if (this.has(item)) return false;
    addTo(this.buckets, this.hash(item), item);
    this.items.push(item);
    return true;
  }

  has(item: unknown): boolean {
    return this.buckets.get(this.hash(item))?.some((other) => this.areSame(other, item)) ?? false;
  }

  areSame(a: unknown, b: unknown): boolean {
    return this.field.kind === 'link' ? keyText(a) === keyText(b) : equalScalars(this.field, a, b);
  }

  /** The same for all spellings of one value, such as a Date and its ISO text, or 1.5 and "1.50". */
  private hash(item: unknown): unknown {
    const text = keyText(item);
    if (text === undefined) return `#${this.fingerprints.of(item, 0)}`;
    if (this.field.kind === 'link' || this.field.type === 'String' || this.field.type === 'ID') return text;
    const number = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number(text);
    return Number.isNaN(number) ? text : number;
  }
}
