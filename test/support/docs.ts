import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './processes.js';

export function blocksOf(page) {
  const blocks = readFileSync(join(root, page), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms);
  return Array.from(blocks, ([, language, text]) => ({
    language,
    text,
    name: /^(?:\/\/|#) (\S+\.\w+)\n/.exec(text)?.[1],
  }));
}

/**
 * A page's examples as a project. A block that starts with a file name is that file, and the other
 * TypeScript blocks are joined as main.ts. `value; // => expected` becomes an assertion, and so does
 * each table row with a before, an input and an after, for the page's `example`.
 */
export function filesOf(page) {
  const blocks = blocksOf(page);
  const files = Object.fromEntries(blocks.filter(({ name }) => name).map(({ name, text }) => [name, text]));
  const main = blocks.filter(({ name, language }) => !name && language === 'ts').map(({ text }) => text);
  if (main.length === 0) return files;
  const checked = [...main, ...tableChecks(page)]
    .join('\n')
    .replace(/^( *)(.+); \/\/ => (.+)$/gm, '$1assert.deepStrictEqual<unknown>($2, $3);');
  return { ...files, 'main.ts': `import assert from 'node:assert';\n${checked}` };
}

function tableChecks(page) {
  const rows = readFileSync(join(root, page), 'utf8').matchAll(
    /^\|.*\| `(\{.*\})` \| `(\{.*\})` \| `(.*)` \|$/gm,
  );
  return Array.from(rows, ([, before, input, after]) => {
    const call = `example.applyToCopy(${before}, ${input})`;
    return after.startsWith('{')
      ? `${call}; // => ${after}`
      : `assert.throws(() => ${call}, (error: { issues: { code: string }[] }) => error.issues[0]?.code === '${after}');`;
  });
}
