import { buildASTSchema, findBreakingChanges, parse, validateSchema, versionInfo } from 'graphql';
import { transform } from 'graphql-patch';
import { expect, test } from 'vitest';
import { deriveError } from '../support/derived.js';
import { githubOptions, githubText } from '../support/github.js';

const before = buildASTSchema(parse(githubText));

test.each([false, true])("derives a valid patch for every type in GitHub's schema (deep: %s)", (deep) => {
  const options = githubOptions({ deep });
  const { typeDefs, patches } = transform(githubText, options);
  const after = buildASTSchema(typeDefs);

  expect(Object.keys(options.inputs).length).toBeGreaterThan(1000);
  expect(Object.keys(options.inputs).filter((name) => !after.getType(name))).toEqual([]);
  // graphql 17 has a rule on deprecations that GitHub's own types break.
  expect(validateSchema(after).map(({ message }) => message)).toEqual(
    versionInfo.major < 17 ? [] : validateSchema(before).map(({ message }) => message),
  );
  expect(findBreakingChanges(before, after)).toEqual([]);
  expect(patches.IssuePatch.applyToCopy({ id: '1', title: 'a' }, { title: 'b' })).toEqual({
    id: '1',
    title: 'b',
  });
});

test('refuses to take the names that GitHub already has', () => {
  const { errors } = deriveError(githubText, { inputs: githubOptions().inputs });
  expect(new Set(errors.map(({ extensions }) => extensions.code))).toEqual(new Set(['NAME_COLLISION']));
});
