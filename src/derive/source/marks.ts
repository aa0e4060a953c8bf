import type { Problems } from '../../config/derive-error.js';
import type { FieldConfig } from '../../config/options.js';

type Marks = ReadonlyMap<string, FieldConfig>;

interface MarkSources {
  readonly directives: Marks;
  readonly options: Marks;
  readonly earlier: Marks | undefined;
}

/** All marks by coordinate. An option overrides a directive, but nothing undoes what an earlier pass relies on. */
export function joinMarks({ directives, options, earlier }: MarkSources, problems: Problems): Marks {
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
  return marks;
}
