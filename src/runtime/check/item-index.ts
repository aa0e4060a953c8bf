import type { Item } from './items.js';

const FEW = 16;

/**
 * The items of one list by key. Index the patch, not the children: a patch is short, and a relation may
 * hold thousands. So most keys that are asked for are absent, and a filter answers for those.
 */
export class ItemIndex {
  readonly keys: string[] = [];
  readonly items: Item[] = [];
  /** A Map costs more to fill than a few keys cost to compare. */
  private readonly many: Map<string, Item> | undefined;
  private low = 0;
  private high = 0;

  constructor(size: number) {
    this.many = size > FEW ? new Map() : undefined;
  }

  /** False if the key has an item already. */
  add(key: string, item: Item): boolean {
    if (this.get(key) !== undefined) return false;
    const bit = bitOf(key);
    if (bit < 32) this.low |= 1 << bit;
    else this.high |= 1 << bit;
    this.keys.push(key);
    this.items.push(item);
    this.many?.set(key, item);
    return true;
  }

  get(key: string): Item | undefined {
    if (this.many !== undefined) return this.many.get(key);
    const bit = bitOf(key);
    if (((bit < 32 ? this.low : this.high) & (1 << bit)) === 0) return undefined;
    const { keys } = this;
    for (let index = 0; index < keys.length; index++) if (keys[index] === key) return this.items[index];
    return undefined;
  }
}

function bitOf(key: string): number {
  const { length } = key;
  return length < 2 ? length : (key.charCodeAt(length - 1) + key.charCodeAt(length - 2) * 10) & 63;
}
