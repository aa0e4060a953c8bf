import { stat } from 'node:fs/promises';
import { createTwoFilesPatch } from 'diff';
import { isExecutableDefinitionNode, print } from 'graphql';
import { DeriveError } from '../config/derive-error.js';
import { type DerivedDocument, deriveFiles, type FileJob } from '../files/derive-files.js';
import { FileError } from '../files/file-error.js';
import { STANDARD_INPUT } from '../files/find-files.js';
import { readText } from '../files/read-text.js';
import { targetOf, writeAtomically } from '../files/write-atomically.js';
import { checkTypes } from './check-types.js';
import type { Command } from './command.js';
import { printError } from './print-error.js';
import { protectImport, protectSources } from './protect-sources.js';
import { harmless, painterFor } from './terminal.js';

type OnImport = FileJob['onImport'];

/** Writes or checks the plain SDL, and returns the exit code. */
export async function build(command: Command, onImport?: OnImport): Promise<number> {
  const { out, check } = command;
  if (!out) {
    process.stdout.write((await plainSdl(command, undefined, onImport)).sdl);
    return 0;
  }

  const path = await targetOf(out);
  const isFile = (await stat(path).catch(() => undefined))?.isFile();
  const guardImport: OnImport = async (imported) => {
    await onImport?.(imported);
    await protectImport(out, path, imported);
  };
  const { derived, sdl } = await plainSdl(command, path, guardImport).catch(async (error: unknown) => {
    if (!isFile || !(error instanceof DeriveError) || !(await buildsWithOutput(command))) throw error;
    printError(error);
    throw new FileError(`${out} is the output, so it was not read. If it is a source, choose another --out.`);
  });
  const old = isFile ? await readText(path, out).catch(() => '') : undefined;
  if (old === sdl) return 0;
  if (check) {
    process.stderr.write(
      `${out} ${old === undefined ? 'does not exist' : 'is out of date'}. Run the same command without --check.\n`,
    );
    if (old !== undefined) printDrift(out, old, sdl);
    return 1;
  }
  if (isFile) await protectSources(command, path, derived);
  await writeAtomically(out, sdl);
  return 0;
}

async function plainSdl(
  { files, config }: Command,
  output?: string,
  onImport?: OnImport,
): Promise<{ derived: DerivedDocument; sdl: string }> {
  const derived = await deriveFiles({
    patterns: files,
    options: config,
    cwd: process.cwd(),
    output,
    onImport,
  });
  // Queries often sit beside the schema, in .graphql files and gql tags.
  const document = {
    ...derived.document,
    definitions: derived.document.definitions.filter((node) => !isExecutableDefinitionNode(node)),
  };
  if (document.definitions.length === 0)
    throw new FileError(`There are no type definitions in ${files.join(', ')}.`);
  checkTypes(document);
  return { derived, sdl: `${print(document)}\n` };
}

/** A source that is taken for the output is not read, and the types that go missing would hide that cause. */
async function buildsWithOutput(command: Command): Promise<boolean> {
  if (command.files.includes(STANDARD_INPUT)) return false;
  return plainSdl(command).then(
    () => true,
    () => false,
  );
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
