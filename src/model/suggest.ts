/** ` Did you mean "name"?` for the closest of `known`, or nothing when none is close. */
export function suggest(
  typo: string,
  known: Iterable<string>,
  maxDistance = Math.floor(typo.length * 0.4) + 1,
): string {
  let best: string | undefined;
  let bestDistance = maxDistance;
  for (const name of known) {
    if (Math.abs(name.length - typo.length) > bestDistance) continue;
    const distance = editDistance(typo.toLowerCase(), name.toLowerCase());
    if (distance < bestDistance || (distance === bestDistance && (best ?? `${name}.`) > name)) {
      best = name;
      bestDistance = distance;
    }
  }
  return best === undefined ? '' : ` Did you mean "${best}"?`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const substitution = (row[j] as number) + (a[i] === b[j] ? 0 : 1);
      next.push(Math.min(substitution, (row[j + 1] as number) + 1, (next[j] as number) + 1));
    }
    row = next;
  }
  return row[b.length] as number;
}
