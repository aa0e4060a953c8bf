import type { Data } from '../../model/data.js';

/** Keeps loaded entities in step with a transaction: what it learns is only put on them once it commits. */
export class Journal {
  private readonly commits: (() => void)[] = [];
  private readonly rollbacks: (() => void)[] = [];

  async run(transaction: () => Promise<unknown>): Promise<void> {
    try {
      await transaction();
    } catch (error) {
      for (const rollback of this.rollbacks.reverse()) rollback();
      throw error;
    }
    for (const commit of this.commits) commit();
  }

  onCommit(action: () => void): void {
    this.commits.push(action);
  }

  /** Call before an ORM's hooks may change these properties. */
  remember(object: object, properties: readonly string[]): void {
    const data = object as Data;
    const values = properties.map((property) => data[property]);
    this.rollbacks.push(() => {
      for (const [index, property] of properties.entries())
        if (data[property] !== values[index]) data[property] = values[index];
    });
  }
}
