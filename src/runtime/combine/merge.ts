import { type Data, isPlainData } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import { suggest } from '../../model/suggest.js';
import type { MergeOptions } from '../api/patch.js';
import { checkInput } from '../check/check.js';
import { ROOT } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { copyJson } from '../entity/json.js';
import type { Input } from '../prepare/input.js';
import { dropInvalid } from './drop-invalid.js';
import { alignMoves } from './merge-moves.js';
import { Merger } from './merger.js';

/** One input that does what `values` do in turn. */
export function merge(
  input: Input,
  limits: Limits,
  values: readonly unknown[],
  options: MergeOptions = {},
): Data {
  checkOptions(values, options);
  const drafts = values.flatMap((value): Data[] => {
    // `{}` is neutral, also where a union would want a branch.
    if (isPlainData(value) && Object.values(value).every((each) => each === undefined)) return [];
    if (options.ignoreInvalid) return [dropInvalid(input, limits, value) ?? []].flat();
    const walk = new Walk(limits, true);
    checkInput(walk, input, value, ROOT);
    walk.finish();
    return [value as Data];
  });
  const merger = new Merger(limits, options);
  const aligned = input.reachesMoves && drafts.length > 1 ? alignMoves(merger, input, drafts) : drafts;
  const merged = drafts.length > 0 ? merger.objects(input, aligned, ROOT) : {};
  merger.finish();
  return copyJson(merged);
}

function checkOptions(values: unknown, options: MergeOptions): void {
  if (!Array.isArray(values)) throw new TypeError('merge takes an array of inputs.');
  const known = ['overwrite', 'lists', 'ignoreInvalid'];
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown) throw new TypeError(`merge has no option "${unknown}".${suggest(unknown, known)}`);
  if (![undefined, 'replace', 'concat', 'union'].includes(options.lists)) {
    throw new TypeError(`The option "lists" must be 'replace', 'concat' or 'union'.`);
  }
}
