import type { Data } from '../../model/data.js';
import { attempt } from '../../runtime/commit/undo.js';
import { namesOf, type Slot, valueAt } from './columns.js';

/** What a save and its hooks do to the caller's entities, so that a failure can take it back. */
export class Edits {
  private readonly undos: (() => void)[] = [];

  /** `undefined` unloads the slot. An embedded that is `null` or not loaded stays so. */
  set(entity: object, slot: Slot, value: unknown): void {
    const names = namesOf(slot);
    const name = names.pop() as string;
    const holder = valueAt(names, entity) as Data | null | undefined;
    if (holder) this.assign(holder, name, value);
  }

  assign(object: Data, name: string, value: unknown): void {
    const [before, wasOwn] = [object[name], Object.hasOwn(object, name)];
    if (before === value) return;
    object[name] = value;
    this.onUndo(() => {
      object[name] = before;
      if (!wasOwn) delete object[name];
    });
  }

  onUndo(undo: () => void): void {
    this.undos.push(undo);
  }

  async undoOnFailure<Result>(run: () => Promise<Result>): Promise<Result> {
    try {
      return await run();
    } catch (error) {
      for (const undo of this.undos.splice(0).reverse()) attempt(undo);
      throw error;
    }
  }
}
