import { stat } from 'node:fs/promises';
import { createTwoFilesPatch } from 'diff';
import { isExecutableDefinitionNode, parse, print } from 'graphql';
import { Problems } from '../config/derive-error.js';
import { readDirectives } from '../config/read-directives.js';
import { deriveFiles } from '../files/derive-files.js';
import { FileError } from '../files/file-error.js';
import { readText } from '../files/read-text.js';
import { writeAtomically } from '../files/write-atomically.js';
import { checkTypes } from './check-types.js';
import type { Command } from './command.js';
import { harmless, painterFor } from './terminal.js';

/** Writes or checks the plain SDL, and returns the exit code. */
export async function build({ files, config, out, check }: Command): Promise<number> {
  const derived = await deriveFiles({ patterns: files, options: config, cwd: process.cwd(), output: out });
  // Queries often sit beside the schema, in .graphql files and gql tags.
  const document = {
    ...derived.document,
    definitions: derived.document.definitions.filter((node) => !isExecutableDefinitionNode(node)),
  };
  if (document.definitions.length === 0)
    throw new FileError(`There are no type definitions in ${files.join(', ')}.`);
  checkTypes(document);
  const sdl = `${print(document)}\n`;
  if (!out) {
    process.stdout.write(sdl);
    return 0;
  }

  const isFile = (await stat(out).catch(() => undefined))?.isFile();
  const old = isFile ? await readText(out, out).catch(() => '') : undefined;
  if (old === sdl) return 0;
  if (check) {
    process.stderr.write(
      `${out} ${old === undefined ? 'does not exist' : 'is out of date'}. Run the same command without --check.\n`,
    );
    if (old !== undefined) printDrift(out, old, sdl);
    return 1;
  }
  if (old && hasOurDirectives(old, derived.config.directivePrefix)) {
    throw new FileError(
      `Cannot write ${out}: it has graphql-patch directives, so it is a source and they would be lost. Choose another --out.`,
    );
  }
  await writeAtomically(out, sdl);
  return 0;
}

function hasOurDirectives(sdl: string, prefix: string): boolean {
  try {
    const { inputs, fields } = readDirectives(parse(sdl).definitions, prefix, new Problems());
    return inputs.size + fields.size > 0;
  } catch {
    return false;
  }
}

function printDrift(name: string, old: string, sdl: string): void {
  const paint = painterFor(process.stdout);
  const patch = createTwoFilesPatch(name, `${name} (as it should be)`, old, sdl, undefined, undefined, {
    maxEditLength: 5000,
  });
  const lines = harmless(patch ?? 'More than 5,000 lines differ.\n').replace(/^=+\n/, '');
  process.stdout.write(
    lines.replace(/^[-+@].*/gm, (line) =>
      paint(line[0] === '-' ? 'red' : line[0] === '+' ? 'green' : 'cyan', line),
    ),
  );
}
