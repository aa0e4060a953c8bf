import { describe, expect, test } from 'vitest';
import { CLEAN, cli, folder, run } from '../support/processes.js';

const PRELUDE = `
  import { graphql, parse } from 'graphql';
  import * as library from 'graphql-patch';
  const sdl = \`
    scalar JSON
    type Node { id: ID!  n: Int  next: Value  nodes: [Node!]!  tags: [Int!]  merged: JSON  plain: JSON }
    type Value { n: Int  next: Value }
    input NodePatch @patch(of: "Node", merge: ["merged"], children: [{ of: "Node" }])
    type Query { node(input: NodePatch): Node }\`;
  const patchWith = (limits) => library.transform(sdl, { limits }).patches.NodePatch;
  const patch = patchWith();
  const node = () => ({ id: 1, n: 0, next: null, nodes: [], tags: [], merged: null, plain: null });
  const nest = (depth, wrap) => { let value = { n: 1 }; for (let level = 1; level < depth; level++) value = wrap(value); return value; };
  const chain = (length, field) => Array.from({ length }, (_, n) => \`type T\${n} { n: Int  \${n + 1 < length ? field(n + 1) : ''} }\`).join('\\n') + ' type Query { ok(input: P): Int }';
  const say = async (run) => console.log(await Promise.resolve().then(run).then((result) => result ?? 'works', (error) => error.issues?.[0].code ?? \`\${error.name}: \${error.message.split('\\n').at(-1)}\`));
  const everyMethod = async (input, using = patch) => {
    for (const run of [() => using.check(input), () => using.relations(input), () => using.plan(node(), input), () => using.apply(node(), input), () => using.applyToCopy(node(), input), () => using.create(input), () => using.merge([input, input])]) {
      await say(() => void run());
    }
  };
`;

/** Runs a script on the built package with 400 MB of heap and a minute, and gives its distinct lines of output. */
async function capped(script) {
  const { stdout, ...rest } = await run(
    'timeout',
    ['60', process.execPath, '--max-old-space-size=400', '--input-type=module'],
    { input: PRELUDE + script },
  );
  expect(rest).toEqual({ code: 0, stderr: '' });
  return [...new Set(stdout.trim().split('\n'))];
}

describe('is refused quickly by every method', () => {
  test.each([
    ['values nested 100,000 deep', 'nest(100_000, (next) => ({ next }))'],
    ['entities nested 100,000 deep', 'nest(100_000, (child) => ({ nodes: [child] }))'],
    ['merged JSON nested 100,000 deep', '{ merged: nest(100_000, (a) => ({ a })) }'],
    ['merged JSON lists nested 100,000 deep', '{ merged: nest(100_000, (a) => [a]) }'],
    ['a million children', '{ nodes: Array.from({ length: 1e6 }, () => ({})) }'],
    ['a million scalars', '{ tags: Array(1e6).fill(1) }'],
    ['a cyclic value', '(() => { const next = {}; next.next = next; return { next }; })()'],
    ['a cyclic list', '(() => { const nodes = []; nodes.push({ nodes }, { nodes }); return { nodes }; })()'],
    ['cyclic merged JSON', '(() => { const a = {}; a.a = a.b = a; return { merged: a }; })()'],
    ['a list that doubles at each of 60 levels', 'nest(60, (child) => ({ nodes: [child, child] }))'],
  ])('%s', async (_, input) => {
    expect(await capped(`await everyMethod(${input})`)).toEqual(['LIMIT_EXCEEDED']);
  });
});

test('works right up to the limits, also the highest depth', async () => {
  const script = `
    await everyMethod(nest(100, (next) => ({ next })));
    await everyMethod({ nodes: Array.from({ length: 100_000 }, () => ({})) });
    const deepest = patchWith({ maxDepth: 500 });
    for (const wrap of [(next) => ({ next }), (child) => ({ nodes: [child] })]) {
      const input = nest(500, wrap);
      await everyMethod(input, deepest);
      await say(() => void deepest.diff(node(), deepest.applyToCopy(node(), input)));
      await say(() => void deepest.toInput(deepest.create(input)));
    }`;
  expect(await capped(script)).toEqual(['works']);
  expect(await capped('await everyMethod(nest(101, (next) => ({ next })))')).toEqual(['LIMIT_EXCEEDED']);
});

test('takes a million items where the limit allows them, and a stored list of a million', async () => {
  const script = `
    const entity = { nodes: Array.from({ length: 1e6 }, (_, id) => ({ id, n: 0 })) };
    await say(() => patch.apply(entity, { nodes: [{ id: '999999', n: 1 }, { n: 2 }] }).length);
    await say(() => patchWith({ maxItems: 1e6 }).applyToCopy({}, { tags: Array(1e6).fill(1) }).tags.length);
    await say(() => patch.toInput(entity));`;
  expect(await capped(script)).toEqual(['2', '1000000', 'LIMIT_EXCEEDED']);
});

test('stores deep or cyclic JSON that is not merged, and refuses to read a stored graph without end', async () => {
  const script = `
    const loop = () => { const a = {}; a.a = a.b = a; return a; };
    for (const make of [loop, () => nest(100_000, (a) => ({ a }))]) await say(() => patch.apply({ plain: make() }, { plain: make() }).length);
    const deep = () => nest(100_000, (next) => ({ next }));
    await say(() => patch.toInput(deep()));
    await say(() => patch.diff(deep(), deep()));`;
  expect(await capped(script)).toEqual(['1', 'LIMIT_EXCEEDED']);
});

describe('a chain of 5,000 types', () => {
  test.each([
    ['values', '(n) => `next: T${n}`', '@patch(of: "T0")'],
    ['lists of values', '(n) => `next: [T${n}!]`', '@patch(of: "T0")'],
    ['entities', '(n) => `id: ID!  next: [T${n}!]`', '@patch(of: "T0", deep: true, version: "n")'],
  ])('of %s is derived and applied', async (_, field, directive) => {
    const script = `
      const { patches } = library.transform(chain(5000, ${field}) + ' input P ${directive}');
      await say(() => Object.keys(patches).length);
      await say(() => void patches.P.merge([{ n: 1 }]));`;
    expect(await capped(script)).toEqual(['5000', 'works']);
  });

  test('of inputs, each derived from the last, is derived', async () => {
    const script = `
      const inputs = Array.from({ length: 5000 }, (_, n) => \`input I\${n + 1} @partial(of: "I\${n}")\`).reverse();
      await say(() => Object.keys(library.transform(['type I0 { n: Int! }', ...inputs].join('\\n')).patches).length);`;
    expect(await capped(script)).toEqual(['5000']);
  });

  test('that closes into a cycle is one clear error', async () => {
    const script = `
      const cycle = chain(5000, (n) => \`next: T\${n}!\`) + ' extend type T4999 { next: T0! } input P @required(of: "T0")';
      await say(() => library.transform(cycle));`;
    expect(await capped(script)).toEqual([
      expect.stringMatching(/^DeriveError: No value can be written for T\d+Input.{50,300}$/),
    ]);
  });

  test('of required values is refused, as no client could send it', async () => {
    const script =
      'await say(() => library.transform(chain(5000, (n) => `next: T${n}!`) + \' input P @required(of: "T0")\'))';
    expect(await capped(script)).toEqual([
      'DeriveError: The required fields of P nest 5000 deep, but limits.maxDepth is 100. Make one of them optional with partial, or omit it.',
    ]);
  });

  test('is served', async () => {
    const script = `
      const schema = library.makePatchSchema({ typeDefs: chain(5000, (n) => \`next: T\${n}\`) + ' input P @patch(of: "T0")' });
      await say(async () => JSON.stringify(await graphql({ schema, source: '{ ok(input: { next: { n: 1 } }) }', rootValue: { ok: 1 } })));`;
    expect(await capped(script)).toEqual(['{"data":{"ok":1}}']);
  });

  test('is built and explained by the CLI', async () => {
    const types = Array.from({ length: 5000 }, (_, n) => `type T${n} { n: Int  next: T${(n + 1) % 5000} }`);
    const cwd = folder({ 'a.graphql': `${types.join('\n')} input P @patch(of: "T0")` });
    for (const args of [['build'], ['explain'], ['explain', '--json']]) {
      expect(await run(cli, [...args, 'a.graphql'], { cwd })).toEqual({
        ...CLEAN,
        stdout: expect.stringContaining('T99Patch'),
      });
    }
  });
});

test('SDL that nests 100,000 deep is refused clearly', async () => {
  const script = `
    await say(() => library.transform(\`type A { a: \${'['.repeat(1e5)}Int\${']'.repeat(1e5)} }\`));
    await say(() => library.transform(\`input A @patch(of: \${'['.repeat(1e5)}"B"\${']'.repeat(1e5)})\`));`;
  expect(await capped(script)).toEqual([
    'DeriveError: The SDL nests lists or objects too deeply to be parsed. Flatten it.',
  ]);
});
