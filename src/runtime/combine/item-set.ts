import { equalAs } from '../entity/equal.js';
import { keyText } from '../entity/key-text.js';
import { ScalarSet } from '../entity/scalar-set.js';
import type { Field } from '../prepare/input.js';

/** Items of a list of scalars or links, as clients send them, in the order that they were added. */
export class ItemSet {
  readonly items: unknown[] = [];
  private readonly names = new Set<string | undefined>();
  private readonly scalars: ScalarSet | undefined;

  constructor(
    private readonly field: Field,
    items: Iterable<unknown> = [],
  ) {
    this.scalars = field.kind === 'link' ? undefined : new ScalarSet(field, []);
    for (const item of items) this.add(item);
  }

  /** False if it was there. */
  add(item: unknown): boolean {
    if (this.has(item)) return false;
    if (this.scalars) this.scalars.add(item);
    else this.names.add(keyText(item));
    this.items.push(item);
    return true;
  }

  has(item: unknown): boolean {
    return this.scalars ? this.scalars.has(item) : this.names.has(keyText(item));
  }

  areSame(a: unknown, b: unknown): boolean {
    return this.scalars ? equalAs(this.field.type, 0, a, b) : keyText(a) === keyText(b);
  }
}
