import { listed, type NameList } from '../../config/spec.js';
import type { Context, DraftInput, LeftOut } from '../draft/draft-input.js';
import { codeForPicking, explainReason, fixFor, fixForWriting } from '../draft/reasons.js';
import { isAbstract, isOneOfInput } from '../source/source-type.js';

/** Reports settings that ask for a field which the draft ended up without. */
export function checkLeftOut(draft: DraftInput, context: Context): void {
  const { request, source, leftOut } = draft;
  const { spec, settings } = request;
  const { problems } = context;
  const subject = (field: LeftOut): string => `"${source.name}.${field.name}", which ${explainReason(field)}`;

  // The input that this one derives from has reported its own picks.
  const refused = leftOut.filter((field) => field.picked && !request.base?.leftOut.includes(field));
  for (const field of refused) {
    if (field.reason === 'broken') continue;
    const message = field.writes
      ? `"${field.writes.subject}" writes ${subject({ ...field, name: field.writes.field.value })}. ${fixForWriting(field)}`
      : `${spec.name} picks ${subject(field)}. ${fixFor(field)}`;
    problems.add(codeForPicking(field.reason), message, field.picked?.node);
  }
  if (draft.fields.length === 0 && refused.length === 0) checkEmpty(draft, context);
  if (isAbstract(source)) return;

  const { version, omit, partial, required, merge } = settings;
  const versionNames: NameList | undefined = version && { value: [version], node: version.node };
  const written = { omit, partial, required, merge, version: versionNames };
  for (const setting of ['omit', 'partial', 'required', 'merge', 'version'] as const) {
    for (const { value, node } of listed(written[setting])) {
      const field = leftOut.find(({ name }) => name === value);
      if (!field || refused.includes(field) || request.base?.leftOut.includes(field)) continue;
      // These two are about the source field, under whatever name it is published.
      const isStorage = setting === 'merge' || setting === 'version';
      if (isStorage && draft.fields.some((each) => each.source?.name === value)) continue;
      const conflict = `${spec.name} has "${source.name}.${value}" in ${setting}, but that field ${explainReason(field)}.`;
      if (field.reason === 'discriminator') {
        if (setting !== 'omit' && setting !== 'partial') continue;
        const message = `${conflict} The branch stands for it, so it is never an input field. Do not name it.`;
        problems.add('INVALID_DISCRIMINATOR', message, node);
      } else if (setting !== 'omit') {
        problems.add('CONFLICTING_CONFIG', `${conflict} ${fixFor(field)}`, node);
      }
    }
  }
  if (isOneOfInput(source) && draft.fields.some((field) => field.required || field.defaultValue)) {
    const message = `${spec.name} makes a field of the @oneOf input ${source.name} required or gives it a default. Leave all its fields optional.`;
    problems.add('INVALID_CONFIG', message, request.place);
  }
}

function checkEmpty({ request, source, leftOut }: DraftInput, { problems, types }: Context): void {
  const known = request.base?.fields.map(({ name }) => name) ?? [...types.fieldsOf(source).keys()];
  const hasTypo =
    !isAbstract(source) && listed(request.settings.pick).some(({ value }) => !known.includes(value));
  if (hasTypo) return;
  const reasons = leftOut.slice(0, 5).map((field) => `"${field.name}" ${explainReason(field)}`);
  if (leftOut.length > 5) reasons.push(`and ${leftOut.length - 5} more`);
  const subject = request.isRoot ? request.spec.name : `The input for ${source.name} in ${request.spec.name}`;
  const because = reasons.length > 0 ? `: ${reasons.join('; ')}` : '';
  const message = `${subject} would have no fields${because}. Keep at least one field, or remove it.`;
  problems.add('EMPTY_INPUT', message, request.place);
}
