import { resolve } from 'node:path';
import { type DocumentNode, parse } from 'graphql';
import { Problems } from '../config/derive-error.js';
import { directiveNames, readDirectives } from '../config/read-directives.js';
import type { DerivedDocument } from '../files/derive-files.js';
import { FileError } from '../files/file-error.js';
import { fileIdentity, standardInputIdentity } from '../files/file-identity.js';
import { findFiles, STANDARD_INPUT } from '../files/find-files.js';
import { CODE_FILE } from '../files/read-sources.js';
import { readText } from '../files/read-text.js';
import type { Command } from './command.js';
import { isEarlierBuild } from './earlier-build.js';

const LOOKS_LIKE_GRAPHQL = /[{@]|\b(type|input|interface|union|enum|scalar)\s/;

/** Throws if the file at `path`, which `--out` leads to, is something that the user wrote. */
export async function protectSources(
  command: Command,
  path: string,
  derived: DerivedDocument,
): Promise<void> {
  const { files, config, out = path } = command;
  const refuse = (cause: string): FileError =>
    new FileError(`Cannot write ${out}: ${cause}. Choose another --out.`);
  const identity = await fileIdentity(path);
  if (config && identity === (await fileIdentity(resolve(config)))) throw refuse('it is the --config file');
  if (files.includes(STANDARD_INPUT) && identity === standardInputIdentity())
    throw refuse('it is the standard input, so it is a source');

  const inputs = await findFiles(files, process.cwd());
  const identities = await Promise.all(inputs.map(fileIdentity));
  const names = inputs.filter((_, index) => identities[index] === identity);
  const text = await readText(path, out).catch(() => undefined);
  if (text?.trim() === '') return;
  const old = text === undefined ? undefined : parsed(text);
  if (text && hasOurDirectives(text, old, derived.config.directivePrefix))
    throw refuse('it has graphql-patch directives, so it is a source and they would be lost');
  if (!old && [out, path, ...names].some((name) => CODE_FILE.test(name)))
    throw refuse('it holds code, which would be lost');
  if (names.length === 0) return;
  if (text === undefined) throw handWritten(out);
  if (!LOOKS_LIKE_GRAPHQL.test(text)) return;
  if (!isEarlierBuild(text, old, derived.document, new Set(derived.inputs.keys()))) throw handWritten(out);
}

/** Throws if a `# import` leads to the file at `path`. */
export async function protectImport(out: string, path: string, imported: string): Promise<void> {
  if ((await fileIdentity(imported)) === (await fileIdentity(path)))
    throw new FileError(`Cannot write ${out}: a file imports it, so it is a source. Choose another --out.`);
}

function handWritten(out: string): FileError {
  return new FileError(
    `Cannot write ${out}: it is among the files to read and does not look like an earlier build, so it is a source and would be lost. Choose another --out, or delete the file if it is a build.`,
  );
}

function parsed(text: string): DocumentNode | undefined {
  try {
    return parse(text);
  } catch {
    return undefined;
  }
}

function hasOurDirectives(text: string, document: DocumentNode | undefined, prefix: string): boolean {
  if (!document) {
    const ours = new Set(directiveNames(prefix).keys());
    // Descriptions and comments may mention a directive.
    const bare = text.replace(/"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|#.*/g, '');
    return [...bare.matchAll(/@(\w+)/g)].some(([, name = '']) => ours.has(name));
  }
  const { inputs, fields } = readDirectives(document.definitions, prefix, new Problems());
  return inputs.size + fields.size > 0;
}
