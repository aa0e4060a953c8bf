import type { EntityManager, QueryRunner } from 'typeorm';
import type { Row } from '../../runtime/api/adapter.js';
import type { Slot } from './columns.js';
import type { Edits } from './edits.js';
import type { Mapping } from './mapping.js';
import type { Stored } from './reads.js';

/** One save, in its open transaction, once its rows are locked. */
export interface Save {
  readonly manager: EntityManager;
  readonly runner: QueryRunner;
  readonly mapping: Mapping;
  readonly edits: Edits;
  /** By entity. */
  readonly stored: ReadonlyMap<object, Stored>;
  /** For each row that stays, what the patch or a hook has changed. Nothing else is written. */
  readonly changed: ReadonlyMap<Row, Set<Slot>>;
}
