/** Cuts a list into runs of at most `size`, as calls and statements take only so many arguments. */
export function* inBatches<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}
