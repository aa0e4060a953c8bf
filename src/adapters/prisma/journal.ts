/** Keeps loaded entities in step with a transaction: what it learns is only put on them once it commits. */
export class Journal {
  private readonly commits: (() => void)[] = [];

  async run(transaction: () => Promise<unknown>): Promise<void> {
    await transaction();
    for (const commit of this.commits) commit();
  }

  onCommit(action: () => void): void {
    this.commits.push(action);
  }
}
