import { once } from 'node:events';
import { deriveFiles } from '../files/derive-files.js';
import { DEFAULT_LIMITS } from '../model/model.js';
import { suggest } from '../model/suggest.js';
import { type Explanation, explainDraft, type FieldExplanation } from './abilities.js';
import type { Command } from './command.js';
import { type Paint, painterFor } from './terminal.js';

/** Prints what clients can do with each declared input, or with the one asked for. */
export async function explain({ files, config, input, json }: Command): Promise<void> {
  const { drafts, inputs, model, types } = await deriveFiles({
    patterns: files,
    options: config,
    cwd: process.cwd(),
  });
  if (input !== undefined && !drafts.has(input)) {
    const hint = suggest(input, drafts.keys()) || ' Run it without --input to see them all.';
    throw new Error(`There is no derived input "${input}".${hint}`);
  }
  const roots = (input === undefined ? [...inputs.keys()].sort() : [input]).flatMap(
    (name) => drafts.get(name)?.[0] ?? [],
  );
  const paint = painterFor(process.stdout);

  // One input at a time: with `deep`, all of them together can outgrow a string.
  if (json) await write('{"inputs":[');
  else if (roots.length === 0) await write('No input is derived.\n');
  for (const [index, root] of roots.entries()) {
    const explanation = explainDraft(root, model.limits?.maxDepth ?? DEFAULT_LIMITS.maxDepth, types);
    if (json) await write(`${index > 0 ? ',' : ''}\n${JSON.stringify(explanation)}`);
    else
      await write(
        `${index > 0 ? '\n' : ''}${paint('bold', explanation.name)} (from ${explanation.source})\n${drawTree(explanation, '', paint)}`,
      );
  }
  if (json) await write('\n]}\n');
}

async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

function drawTree({ fields, leftOut }: Explanation, indent: string, paint: Paint): string {
  const rows = [
    ...fields.map((field) => ({ text: describe(field, paint), input: field.input })),
    ...leftOut.map(({ name, message }) => ({
      text: paint('dim', `left out: ${name} ${message}`),
      input: undefined,
    })),
  ];
  const lines = rows.map(({ text, input }, index) => {
    const isLast = index === rows.length - 1;
    return `${indent}${isLast ? '└─' : '├─'} ${text}\n${input ? drawTree(input, indent + (isLast ? '   ' : '│  '), paint) : ''}`;
  });
  return lines.join('');
}

const ROLES: Partial<Record<FieldExplanation['role'], string>> = {
  key: 'key',
  version: 'version',
  remove: 'removes the item',
  unwritten: 'accepted, not written',
  union: 'one of',
};

function describe(field: FieldExplanation, paint: Paint): string {
  const { name, type, role, can, writableId, writes, connection, position, writablePaging, sameAs } = field;
  const abilities = can.map((ability) => paint('green', describeAbility(ability, field)));
  const parts = [`${name}: ${type}`, [...abilities, ROLES[role]].filter(Boolean).join(', ')];
  if (connection) parts.push(`→ nodes of ${writes ?? name}`);
  else if (writes) parts.push(`→ ${writes}`);
  if (position) parts.push(`order in ${printable(position)}`);
  if (writableId) parts.push(paint('yellow', '! writable ID'));
  if (writablePaging)
    parts.push(paint('yellow', `! a connection with writable ${writablePaging.join(', ')}`));
  if (sameAs) parts.push(paint('dim', `(as at ${sameAs})`));
  return parts.join('  ');
}

function describeAbility(ability: string, { linksTo, by }: FieldExplanation): string {
  if (!linksTo) return ability;
  if (ability === 'create') return 'create those not found';
  const how = by ? ` by ${by}` : '';
  if (ability === 'unlink') return `unlink${how}`;
  return `${ability === 'add' ? 'add links' : 'link'}${how} to any ${linksTo} that load returns`;
}

/** A property's name is any text, and must not reach the terminal as a control sequence. */
function printable(property: string): string {
  return /^\w+$/.test(property) ? property : JSON.stringify(property);
}
