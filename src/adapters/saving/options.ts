import { suggest } from '../../model/suggest.js';

export function checkOptionNames(adapter: string, options: object, names: readonly string[]): void {
  for (const name of Object.keys(options))
    if (!names.includes(name))
      throw new TypeError(`${adapter} has no option "${name}".${suggest(name, names)}`);
}

/** One entry of the `onRemove` option. */
export function checkOnRemove(name: string, action: unknown): void {
  if (action === 'delete' || action === 'detach') return;
  throw new TypeError(`onRemove of "${name}" must be 'delete' or 'detach', not ${JSON.stringify(action)}.`);
}
