import type { Limits } from '../../model/model.js';
import { type Issue, type IssueCode, PatchError } from '../api/patch-error.js';
import { type Trail, toPath } from './trail.js';

const MAX_ISSUES = 100;

/** One pass over an input: collects its issues and holds it to the limits. */
export class Walk {
  issues: Issue[] | undefined = undefined;
  private items = 0;

  constructor(
    readonly limits: Limits,
    /** A draft may still lack required fields. */
    readonly isDraft = false,
    private readonly maxIssues = MAX_ISSUES,
  ) {}

  report(code: IssueCode, trail: Trail, message: string): false {
    return this.add({ code, path: toPath(trail), message });
  }

  add(issue: Issue): false {
    this.issues ??= [];
    if (this.issues.push(issue) >= this.maxIssues) this.finish();
    return false;
  }

  finish(): void {
    if (this.issues !== undefined) throw new PatchError(this.issues);
  }

  /** Call before going into an object. A limit ends the walk at once, as the input may be endless. */
  enter(trail: Trail): void {
    if (trail.depth >= this.limits.maxDepth)
      this.stop(trail, `nests deeper than ${this.limits.maxDepth} levels`);
  }

  /** Call before going through a list. */
  count(items: number, trail: Trail): void {
    this.items += items;
    if (this.items > this.limits.maxItems) this.stop(trail, `holds more than ${this.limits.maxItems} items`);
  }

  private stop(trail: Trail, excess: string): void {
    this.report('LIMIT_EXCEEDED', trail, `The input ${excess}. Send it in parts.`);
    this.finish();
  }
}

/** A walk over a draft that goes on past any number of issues. */
export function tolerantWalk(limits: Limits): Walk {
  return new Walk(limits, true, Number.POSITIVE_INFINITY);
}
