import { toRelations, typeOrmAdapter } from 'graphql-patch/typeorm';
import { afterAll, beforeEach } from 'vitest';
import { comparisons } from './typeorm/comparisons.js';
import { guarantees } from './typeorm/guarantees.js';
import { treeMoves } from './typeorm/tree-moves.js';
import { updates } from './typeorm/updates.js';

/** What the adapter does with the entities of typeorm-kitchen.ts. */
export function mappings(kitchen) {
  const { manager } = kitchen;
  const adapter = typeOrmAdapter(manager, { constraintIssues: true });
  const load = (relations = [], { from = manager, id = 1, name = 'Recipe', ...options } = {}) =>
    from.findOneOrFail(name, { where: { id }, relations: toRelations(relations), ...options });

  beforeEach(kitchen.reset);
  afterAll(kitchen.close);
  comparisons({ ...kitchen, adapter, load });
  guarantees({ ...kitchen, adapter, load });
  updates({ ...kitchen, adapter, load });
  treeMoves({ ...kitchen, adapter, load });
}
