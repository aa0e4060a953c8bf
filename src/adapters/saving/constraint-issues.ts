import type { Row } from '../../runtime/api/adapter.js';
import { notLinked } from '../../runtime/api/messages.js';
import { type IssueCode, PatchError } from '../../runtime/api/patch-error.js';
import { blame } from './constraints/blame.js';
import type { Naming } from './constraints/naming.js';
import { readViolation } from './constraints/read-violation.js';
import { rowsUnder } from './constraints/suspects.js';
import type { Rule } from './constraints/violation.js';

export type { Naming };

/** Options that every adapter takes. */
export interface AdapterOptions {
  /** Turns the database's refusals, such as a duplicate, into a `PatchError`. Default: the ORM's error is thrown. */
  readonly constraintIssues?: boolean;
}

// Clients read these, so they name no table, constraint or stored value.
const ISSUES: Record<Rule, readonly [IssueCode, string]> = {
  unique: ['DUPLICATE_VALUE', 'A value here is already taken. Choose another.'],
  missing: ['NOT_FOUND', 'This refers to something that does not exist.'],
  inUse: ['IN_USE', 'Something else still refers to this. Remove that reference first.'],
  check: ['INVALID_VALUE', 'A value here is not allowed.'],
  length: ['INVALID_VALUE', 'A value here is too long.'],
  range: ['INVALID_VALUE', 'A value here is out of range.'],
};

/** Runs a save, whole: `run` includes the commit, where deferred constraints fail, and the rollback. */
export async function withConstraintIssues<Result>(
  options: AdapterOptions | undefined,
  naming: Naming,
  root: Row,
  run: () => Promise<Result>,
): Promise<Result> {
  try {
    return await run();
  } catch (error) {
    const isWanted = options?.constraintIssues || rowsUnder(root).some(({ isShared }) => isShared);
    const violation = isWanted && readViolation(error);
    if (!violation) throw error;
    const { rule, path, suspects } = await blame(naming, root, violation);
    // What `createMissing` could not make exists, so it reads like every other link that `load` withholds.
    const taken = rule === 'unique' && suspects.every(({ row }) => row.isShared) && suspects[0]?.row;
    if (!taken && !options?.constraintIssues) throw error;
    const [code, message] = taken
      ? (['NOT_FOUND', notLinked(taken.type, taken.key.join())] as const)
      : ISSUES[rule];
    throw new PatchError([{ code, path, message }], [], { cause: error });
  }
}

/** Runs the transaction of an `update`. A deferred constraint fails at its commit, after the save that `run` notes. */
export async function withCommitIssues<Result>(
  options: AdapterOptions | undefined,
  naming: Naming,
  run: (noteSaved: (root: Row) => void) => Promise<Result>,
): Promise<Result> {
  let saved: Row | undefined;
  try {
    return await run((root) => {
      saved = root;
    });
  } catch (error) {
    if (!saved) throw error;
    return withConstraintIssues(options, naming, saved, () => Promise.reject(error));
  }
}
