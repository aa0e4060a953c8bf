import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse, print, visit } from 'graphql';
import { describe, expect, test } from 'vitest';
import { inputsOf } from './support/derived.js';
import { blocksOf, filesOf } from './support/docs.js';
import { follow } from './support/follow.js';
import { bin, CLEAN, cli, folder, root, run, typeCheck } from './support/processes.js';

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)];
// These examples need heavy dependencies, and are run by the integration tests.
const RUN_ELSEWHERE = ['docs/getting-started.md', 'docs/integrations.md', 'docs/nestjs.md', 'docs/prisma.md'];

const bare = (sdl) =>
  print(
    visit(parse(sdl), {
      enter: (node) => (node.description ? { ...node, description: undefined } : undefined),
    }),
  );

describe.each(pages)('%s', (page) => {
  const blocks = blocksOf(page);
  const published = blocks.flatMap(({ text }, index) =>
    text.startsWith('# What the server publishes') ? [[blocks[index - 1].text, text]] : [],
  );

  for (const [index, { text }] of blocks.entries()) {
    const [command, args] = /^\$ npx graphql-patch (.*)\n/.exec(text) ?? [];
    if (!command) continue;
    test(`shows what ${args} really prints`, async () => {
      const cwd = folder({ [blocks[index - 1].name]: blocks[index - 1].text });
      expect(await run(cli, args.split(' '), { cwd })).toEqual({
        ...CLEAN,
        stdout: text.slice(command.length),
      });
    });
  }

  if (published.length > 0) {
    test('shows the SDL that is really published', () => {
      for (const [written, expected] of published) expect(bare(inputsOf(written))).toBe(bare(expected));
    });
  }

  if (page === 'README.md') {
    test('ends in a server that gives the response shown', async () => {
      const cwd = folder({});
      mkdirSync(join(cwd, 'node_modules'));
      symlinkSync(root, join(cwd, 'node_modules/graphql-patch'));
      await follow(page, { cwd, isInstalled: true });
    });
  } else if (!RUN_ELSEWHERE.includes(page) && blocks.some(({ language }) => language === 'ts')) {
    test('has examples that compile, run and give the results shown', async () => {
      const { 'prisma.ts': _, ...files } = filesOf(page);
      const cwd = folder(files);
      if (files['codegen.ts'])
        expect(await run(bin('graphql-codegen'), [], { cwd })).toMatchObject({ code: 0 });
      const scripts = Object.keys(files).filter((name) => name.endsWith('.ts'));
      expect(await typeCheck(cwd, scripts)).toEqual(CLEAN);
      expect(await run(bin('tsx'), [scripts.at(-1)], { cwd })).toEqual(CLEAN);
    });
  }

  test('links only to pages and headings that exist', () => {
    const links = readFileSync(join(root, page), 'utf8').matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g);
    const broken = [...links].filter(([, path, anchor]) => {
      const file = path ? join(root, dirname(page), path) : join(root, page);
      if (!existsSync(file)) return true;
      return (
        anchor && !new RegExp(`^#+ ${anchor.replaceAll('-', '\\W+')}$`, 'im').test(readFileSync(file, 'utf8'))
      );
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
