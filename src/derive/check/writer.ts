import { type ASTNode, print, type TypeNode } from 'graphql';
import type { WriteSpec } from '../../config/spec.js';
import { identifies } from '../../model/model.js';
import { type Context, type DraftField, type DraftInput, listOp } from '../draft/draft-input.js';
import { coordinate, isAbstract, isLeaf, type SourceField, type SourceType } from '../source/source-type.js';
import { listLevels, namedType, nullable } from '../source/type-nodes.js';
import { fits, fitsAsKey, isCustomScalar, strangeValues } from './scalar-fit.js';

/** Reports a body field whose type or arguments do not suit the source field that it writes. */
export function checkWriter(field: DraftField, draft: DraftInput, context: Context): void {
  const { writes, source, body } = field;
  if (!writes || !source || !body) return;
  const start = `"${writes.subject}" writes "${coordinate(source)}"`;
  const report = (fault: string | undefined, node: ASTNode | undefined): void => {
    if (fault) context.problems.add('INVALID_CONFIG', `${start}${fault}`, node ?? body.name);
  };
  const opFault = findOpFault(field, source, draft);
  report(opFault, writes.op?.node);
  if (!opFault) report(findTypeFault(field, source, body.type, context), body.type);
  if (writes.by && field.kind !== 'link') {
    const fault = `, but by is for links: a scalar that writes a field which holds entities. Remove by.`;
    report(fault, writes.by.node);
  }
  if (writes.createMissing?.value) report(findCreateFault(writes, source), writes.createMissing.node);
  if (field.unwritten && !identifies(field.kind)) {
    const message = `${start}, which ${draft.name} no longer has as its key or version, and never writes. Omit "${field.name}" there.`;
    context.problems.add('CONFLICTING_CONFIG', message, draft.request.place);
  }
}

function findOpFault(field: DraftField, source: SourceField, { fields }: DraftInput): string | undefined {
  const op = listOp(field);
  if (!op) return undefined;
  const start = ` with op: ${op}, which is for lists of links, scalars or enums, but`;
  if (source.listDepth !== 1)
    return `${start} that field is ${source.listDepth ? 'a list of lists' : 'no list'}. Remove op.`;
  if (field.kind !== 'link' && !isLeaf(source.target))
    return `${start} it takes ${source.type} objects. Remove op: the items of a list of children add and remove themselves.`;
  const owner = fields.find((other) => other.kind === 'child' && other.source?.name === source.name);
  return owner && `${start} "${owner.name}" edits that list as children of its own. Keep one of the two.`;
}

function findCreateFault({ by, op }: WriteSpec, { type, target }: SourceField): string | undefined {
  if (!by)
    return ' with createMissing, which makes an entity from the value of a unique field. Name it with by.';
  if (op?.value === 'REMOVE') return ' with op: REMOVE, which has nothing to create. Remove createMissing.';
  if (target && isAbstract(target))
    return ` with createMissing, but nothing says which member of ${type} to make. Remove createMissing.`;
  return undefined;
}

function findTypeFault(
  field: DraftField,
  source: SourceField,
  type: TypeNode,
  { types }: Context,
): string | undefined {
  const sent = types.get(namedType(type));
  const stored = source.target;
  // `checkBody` reports an output type, and a link has had its shape checked.
  if (!stored || (sent && sent.kind !== 'input' && !isLeaf(sent))) return undefined;
  if (field.kind === 'link') return sent && isLeaf(sent) ? findLinkFault(field, sent) : undefined;

  const depth = listLevels(type).length;
  const isJson = field.kind === 'json' || (isCustomScalar(stored) && /json/i.test(stored.name));
  const start = `, but has the type ${print(type)}, and that field holds ${print(source.node.type)}.`;
  if (isJson && sent && depth >= source.listDepth && (field.kind !== 'json' || depth === 0)) return undefined;
  if (depth !== source.listDepth) return `${start} Put it in as many lists as the source field.`;
  if (!isLeaf(stored)) {
    if (field.kind === 'child' || !sent || !isLeaf(sent) || isCustomScalar(sent)) return undefined;
    return `${start} ${stored.name} has no key, so it cannot be linked. Use an input for it, or name its key with children: [{ of: "${stored.name}", mode: LINK, key: ["…"] }].`;
  }
  if (sent && (field.kind === 'key' ? fitsAsKey : fits)(sent, stored)) return undefined;
  return `${start}${lacking(sent, stored)} Give it the type ${print(nullable(source.node.type))}, or handle it in the resolver.`;
}

function findLinkFault({ linkBy, linkKey, writes }: DraftField, sent: SourceType): string | undefined {
  const name = writes?.by ? linkBy : linkKey;
  if (!name?.target || (writes?.createMissing?.value ? fits : fitsAsKey)(sent, name.target)) return undefined;
  return `, but takes ${sent.name} values, and links by "${coordinate(name)}", which holds ${name.type}.${lacking(sent, name.target)} Take ${name.type} values.`;
}

function lacking(sent: SourceType | undefined, stored: SourceType): string {
  if (sent?.kind !== 'enum' || stored.kind !== 'enum') return '';
  return ` ${stored.name} lacks ${strangeValues(sent, stored).join(', ')}.`;
}
