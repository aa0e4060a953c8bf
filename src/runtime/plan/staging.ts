import type { Data } from '../../model/data.js';
import { accessorOf } from '../entity/accessors.js';
import { readProperty, show } from '../entity/properties.js';

interface Step {
  /** Takes away the ordinary property that stands in front of the real one. */
  readonly uncover?: () => void;
  readonly write?: () => void;
}

/**
 * Fills new objects and copies without running a setter, which could reach the caller's entities.
 * Until the commit an ordinary property stands in front of each, so that hooks see the values.
 */
export class Staging {
  readonly steps: Step[] = [];

  /** A fallback is an empty start value, which gives way to what the setter of another property makes. */
  put(object: Data, property: string, value: unknown, isFallback = false): void {
    const accessor = accessorOf(object, property);
    if (isFallback && accessor && !accessor.set) return;
    if (accessor?.set) this.cover(object, property, value);
    else object[property] = value;
    // What follows a setter is written again after it, to keep the input's order.
    if (this.steps.length === 0) return;
    this.steps.push({
      write() {
        if (!isFallback || readProperty(object, property) == null) object[property] = value;
      },
    });
  }

  /** Shows a value in a property until the commit. */
  cover(object: Data, property: string, value: unknown): void {
    const own = Object.getOwnPropertyDescriptor(object, property);
    const uncover = (): unknown =>
      own ? Object.defineProperty(object, property, own) : delete object[property];
    this.steps.push(show(object, property, value) ? { uncover } : {});
  }

  commit(): void {
    const steps = this.steps.splice(0);
    for (const { uncover } of [...steps].reverse()) uncover?.();
    for (const { write } of steps) write?.();
  }
}
