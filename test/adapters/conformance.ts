import { describe } from 'vitest';
import { boards } from './conformance/boards.js';
import { columns } from './conformance/columns.js';
import { concurrency } from './conformance/concurrency.js';
import { constraints } from './conformance/constraints.js';
import { createMissing } from './conformance/create-missing.js';
import { fixture } from './conformance/fixture.js';
import { keys } from './conformance/keys.js';
import { links } from './conformance/links.js';
import { loading } from './conformance/loading.js';
import { moves } from './conformance/moves.js';
import { nestedChanges } from './conformance/nested-changes.js';
import { otherWriters } from './conformance/other-writers.js';
import { partialReads } from './conformance/partial-reads.js';
import { positions } from './conformance/positions.js';
import { recipe } from './conformance/recipe.js';
import { remaking } from './conformance/remaking.js';
import { statements } from './conformance/statements.js';
import { transactions } from './conformance/transactions.js';
import { updateAsSave } from './conformance/update-as-save.js';
import { updateTransactions } from './conformance/update-transactions.js';
import { where } from './conformance/where.js';
import { renamedFields } from './conformance/writes.js';

/**
 * What every adapter must do, on the tables of tracker.ts. A store has:
 *
 * - `dialect`: 'sqlite', 'postgres' or 'mariadb'.
 * - `sql(text)`: runs a statement of the test's own, and gives its rows.
 * - `log`: an array to which the ORM's statements are added.
 * - `page` and `recipe`: the ORM's page of the docs, and the name of the recipe's file on it.
 * - `petConfig` (optional): what the child config of the `Pet` union needs.
 * - `perRow` (optional): the statements for each row that is `created` or `edited`, where the ORM cannot batch them.
 * - `isServer`: it has several connections. `onPostgres` and `onMariaDb` set it.
 * - `close()`.
 * - `request(options)`: a fresh unit of work, whose adapter also gets these options. It has:
 *   - `client`, for the recipe, and `adapter`;
 *   - `load(id, relations)`: a project, with relations as `patch.relations` lists them;
 *   - `loadBoard(id, relations)`: the same for a board;
 *   - `listOf(entity, property)`: loads a lazy list and gives it as an array, if the ORM has such lists;
 *   - `loadFiltered(id)`: a project with only its milestone "Alpha";
 *   - `flush()`: writes what the ORM has pending, if it has such a thing;
 *   - `transaction(run)`: calls `run` with a request, of the same options, inside a transaction.
 */
export function conformance(store) {
  const given = fixture(store);
  describe('nested changes', () => nestedChanges(given));
  describe('recipe', () => recipe(given));
  describe('links', () => links(given));
  describe('columns', () => columns(given));
  describe('keys', () => keys(given));
  describe('loading', () => loading(given));
  describe('transactions', () => transactions(given));
  describe('other writers', () => otherWriters(given));
  describe('concurrency', () => concurrency(given));
  describe('constraints', () => constraints(given));
  describe('statements', () => statements(given));
  describe('a removal and an upsert of one key', () => remaking(given));
  describe.each(['save', 'update'])('boards by %s', (method) => {
    const board = boards(given, method);
    describe('@writes and set', () => renamedFields(board));
    describe('createMissing', () => createMissing(board));
    describe('position', () => positions(board));
    describe('MOVE', () => moves(board));
    if (method === 'save') return;
    describe('where', () => where(board));
    describe('partial reads', () => partialReads(board));
    describe('transactions', () => updateTransactions(board));
    describe('beside save', () => updateAsSave(board));
  });
}
