import type { Data } from '../../model/data.js';

/** A stored position as a number. Drivers give 64-bit columns as bigints or strings. */
export function positionOf(stored: unknown): number | null | undefined {
  return stored == null ? (stored as null | undefined) : Number(stored);
}

/** Children by their positions, those without one last. As given, if any position is not loaded. */
export function inStoredOrder<Child extends Data | null | undefined>(
  children: readonly Child[],
  read: (child: Data) => unknown,
): Child[] {
  const entries = Array.from(children, (child) => ({
    child,
    position: child ? positionOf(read(child)) : null,
  }));
  if (entries.every(({ position }) => position !== undefined))
    entries.sort((a, b) => (a.position ?? Number.MAX_VALUE) - (b.position ?? Number.MAX_VALUE));
  return entries.map(({ child }) => child);
}
