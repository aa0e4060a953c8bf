import { type EntityManager, In } from 'typeorm';
import { inBatches } from '../../model/in-batches.js';
import { toComparable } from './comparable.js';
import { isMysql, rowsPerStatement } from './dialect.js';
import type { Mapping } from './mapping.js';

/** Finds the entities that links name, by their key or by another column. */
export class LinkLoader {
  private hasRival = false;

  constructor(
    private readonly manager: EntityManager,
    private readonly mapping: Mapping,
  ) {}

  /** Says that another request may just have made a row that this one failed to make. */
  expectRival(): void {
    this.hasRival = true;
  }

  async load(type: string, ids: readonly string[], property: string): Promise<object[]> {
    const { manager, mapping } = this;
    const { source } = mapping;
    const meta = mapping.named(type);
    const column = meta.findColumnWithPropertyName(property);
    if (!column)
      throw new TypeError(
        `A link names a ${type} by "${property}", which is no column of ${meta.name}. Pass a load for it.`,
      );
    const values = ids.map((id) => toComparable(source, column, id)).filter((value) => value !== undefined);
    // On MySQL only a locking read sees past the transaction's snapshot. Any earlier, it would lock the gap that both insert into.
    const isLocking = this.hasRival && isMysql(source) && manager.queryRunner?.isTransactionActive;
    const found: object[][] = [];
    for (const batch of inBatches(values, Math.min(10_000, rowsPerStatement(source, 1)))) {
      const where = { [property]: In(batch) };
      found.push(
        await manager.find<object>(meta.target, {
          where,
          cache: false,
          ...(isLocking && { lock: { mode: 'pessimistic_read' } }),
        }),
      );
    }
    return found.flat();
  }
}
