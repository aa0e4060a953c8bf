import { parseArgs } from 'node:util';
import { STANDARD_INPUT } from '../files/find-files.js';
import { suggest } from '../model/suggest.js';

export const HELP = `Derives GraphQL input types from @patch, @pick, @omit, @partial and @required.

Usage:
  graphql-patch build <files…> [--out FILE] [--check] [--watch] [--config FILE]
  graphql-patch explain <files…> [--input NAME] [--json] [--config FILE]

<files…> are files, folders, globs, or - for standard input.

build writes plain SDL, for servers in any language.
  --out FILE     Write to this file instead of standard output. It is never read as input, and never a source.
  --check        Write nothing. Fail, and show the difference, if the --out file is out of date.
  --watch        Build again whenever a file changes.

explain shows what a client can write, create, remove and link, and what is left out.
  --input NAME   Only this input.
  --json         Give the same as data.

  --config FILE  The options, as JSON or as the default export of a module.
  -h, --help     Show this help.
  -v, --version  Show the version.

Exit codes: 0 done, 1 a faulty schema or file, or drift, 2 a faulty command line.
`;

export class UsageError extends Error {}

export interface Command {
  readonly name: 'build' | 'explain' | 'help' | 'version';
  readonly files: readonly string[];
  readonly config?: string;
  readonly out?: string;
  readonly check?: boolean;
  readonly watch?: boolean;
  readonly input?: string;
  readonly json?: boolean;
}

const OPTIONS = {
  out: { type: 'string' },
  check: { type: 'boolean' },
  watch: { type: 'boolean' },
  input: { type: 'string' },
  json: { type: 'boolean' },
  config: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const TAKES = { build: ['out', 'check', 'watch', 'config'], explain: ['input', 'json', 'config'] };

export function readCommand(args: string[]): Command {
  // Not strict, so that the messages are ours.
  const { values, positionals, tokens } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
    strict: false,
    tokens: true,
  });
  const [name, ...files] = positionals;
  if (values.help || name === 'help') return { name: 'help', files };
  if (values.version) return { name: 'version', files };
  if (name !== 'build' && name !== 'explain') {
    throw new UsageError(
      name === undefined
        ? 'Give a command: build or explain.'
        : `There is no command "${name}".${suggest(name, Object.keys(TAKES))}`,
    );
  }
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const flags = TAKES[name].map((each) => `--${each}`);
    if (!flags.includes(token.rawName))
      throw new UsageError(`${name} has no option ${token.rawName}.${suggest(token.rawName, flags)}`);
    const takesValue = OPTIONS[token.name as keyof typeof OPTIONS].type === 'string';
    if (takesValue && (!token.value || (!token.inlineValue && /^-./.test(token.value))))
      throw new UsageError(`${token.rawName} needs a value.`);
    if (!takesValue && token.value !== undefined) throw new UsageError(`${token.rawName} takes no value.`);
  }
  const command: Command = {
    ...(values as Partial<Command>),
    name,
    files,
    ...(values.out === '-' && { out: undefined }),
  };
  if (files.length === 0)
    throw new UsageError(`${name} needs schema files: a file, a folder, a glob, or - for standard input.`);
  if (command.check && !command.out) throw new UsageError('--check needs --out, the file to check.');
  if (command.watch && command.check) throw new UsageError('--watch and --check do not go together.');
  if (command.watch && files.includes(STANDARD_INPUT))
    throw new UsageError('--watch cannot watch standard input.');
  return command;
}
