import type { Path } from './patch-error.js';

/**
 * One thing that a patch does.
 *
 * | `op` | `type` | `before` | `after` |
 * | --- | --- | --- | --- |
 * | `set`, `reorder` | of `target` | the field's old value | its new value |
 * | `create`, `link` | of the child | `undefined` | the child |
 * | `remove`, `unlink` | of the child | the child | `undefined` |
 * | `move` | of the child, which is the `target` | its old parent | its new parent |
 */
export interface Change {
  readonly op: 'set' | 'create' | 'remove' | 'link' | 'unlink' | 'reorder' | 'move';
  /** Within the input. */
  readonly path: Path;
  readonly type: string;
  /** The object whose field changes. For the root of `create`, the new object itself. */
  readonly target: object;
  readonly before: unknown;
  readonly after: unknown;
  /** For a change that the `set` option makes, whose `path` is empty. */
  readonly property?: string;
}
