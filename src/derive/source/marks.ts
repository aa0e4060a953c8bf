import type { Problems } from '../../config/derive-error.js';
import type { FieldConfig } from '../../config/options.js';

type Marks = ReadonlyMap<string, FieldConfig>;

/** A field that a code-first builder reads from a property of another name. */
export interface Exposed {
  readonly coordinate: string;
  readonly property: string;
  /** The same field in the interfaces of its type. */
  readonly inherits: readonly string[];
}

interface MarkSources {
  readonly directives: Marks;
  readonly options: Marks;
  readonly earlier: Marks | undefined;
  readonly exposed: readonly Exposed[];
}

/** All marks by coordinate. An option overrides a directive, but nothing undoes what an earlier pass relies on. */
export function joinMarks({ directives, options, earlier, exposed }: MarkSources, problems: Problems): Marks {
  const marks = new Map(directives);
  for (const [coordinate, mark] of options) marks.set(coordinate, { ...marks.get(coordinate), ...mark });
  for (const [coordinate, old] of earlier ?? []) {
    const mark = marks.get(coordinate);
    if (old.property && mark?.property && old.property !== mark.property) {
      const message = `"${coordinate}" is given the property "${mark.property}", but an earlier pass gave it "${old.property}". Keep one.`;
      problems.add('CONFLICTING_CONFIG', message);
    }
    marks.set(coordinate, {
      readonly: old.readonly || mark?.readonly,
      computed: old.computed || mark?.computed,
      property: old.property ?? mark?.property,
    });
  }
  // What a builder tells only counts where the user has named no property.
  const unnamed = exposed.filter(({ coordinate, inherits }) =>
    [coordinate, ...inherits].every((each) => marks.get(each)?.property === undefined),
  );
  for (const { coordinate, property } of unnamed)
    marks.set(coordinate, { ...marks.get(coordinate), property });
  return marks;
}
