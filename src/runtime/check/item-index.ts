import type { Item } from './items.js';

const FEW = 16;

/**
 * The items of one list, and those with a key by their `label`. Index the patch, not the children: a patch is
 * short, and a relation may hold thousands. So most labels that are asked for are absent, and a filter answers for those.
 */
export class ItemIndex {
  readonly items: Item[] = [];
  /** A Map costs more to fill than a few labels cost to compare. */
  private readonly many: Map<string, Item> | undefined;
  private low = 0;
  private high = 0;

  constructor(size: number) {
    this.many = size > FEW ? new Map() : undefined;
  }

  /** False if another item has this label already. */
  label(item: Item, label: string): boolean {
    if (this.many !== undefined) {
      if (this.many.has(label)) return false;
      this.many.set(label, item);
    } else {
      const hash = hashOf(label);
      if (this.find(label, hash) !== undefined) return false;
      if ((hash & 32) === 0) this.low |= 1 << hash;
      else this.high |= 1 << hash;
      item.hash = hash;
    }
    item.label = label;
    return true;
  }

  get(label: string): Item | undefined {
    return this.many === undefined ? this.find(label, hashOf(label)) : this.many.get(label);
  }

  private find(label: string, hash: number): Item | undefined {
    if ((((hash & 32) === 0 ? this.low : this.high) & (1 << hash)) === 0) return undefined;
    const { items } = this;
    for (let index = 0; index < items.length; index++) {
      const item = items[index] as Item;
      if (item.hash === hash && item.label === label) return item;
    }
    return undefined;
  }
}

/** Keys differ most at their end. */
function hashOf(label: string): number {
  const { length } = label;
  return length < 2 ? length : label.charCodeAt(length - 1) + label.charCodeAt(length - 2) * 10;
}
