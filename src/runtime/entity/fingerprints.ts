import { isDate, isPlainData } from '../../model/data.js';
import { HIGHEST_MAX_DEPTH } from '../../model/model.js';
import { visibleState } from './instance-state.js';
import { unwrapJson } from './json-holders.js';

/** Numbers values by all that `equal` looks at, so that hardly any but equal ones need comparing. */
export class Fingerprints {
  private readonly byValue = new Map<unknown, number | undefined>();
  private readonly byContent = new Map<string, number>();
  private count = 0;

  /** `undefined` for what is cyclic or too deep, which equals only itself. */
  of(value: unknown, depth: number): number | undefined {
    if (this.byValue.has(value)) return this.byValue.get(value);
    if (depth > HIGHEST_MAX_DEPTH) return undefined;
    this.byValue.set(value, undefined);
    const parts = partsOf(value);
    const fingerprint = parts ? this.ofParts(parts, depth + 1) : this.count++;
    this.byValue.set(value, fingerprint);
    return fingerprint;
  }

  private ofParts(parts: Iterable<unknown>, depth: number): number | undefined {
    let content = '';
    for (const part of parts) {
      const fingerprint = this.of(part, depth);
      if (fingerprint === undefined) return undefined;
      content += `${fingerprint},`;
    }
    if (!this.byContent.has(content)) this.byContent.set(content, this.count++);
    return this.byContent.get(content);
  }
}

function partsOf(value: unknown): Iterable<unknown> | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (Array.isArray(value) || value instanceof Uint8Array) return value;
  if (isDate(value)) return [value.getTime()];
  const json = unwrapJson(value);
  if (!isPlainData(json)) return visibleState(value);
  return Object.keys(json)
    .sort()
    .flatMap((key) => [key, json[key]]);
}
