import { parse } from 'graphql';
import { transform } from 'graphql-patch';
import { githubOptions, githubText } from '../test/support/github.js';
import { byHand, patches, project, taskEdits } from './workload.js';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));

/** A schema of `size` entities, each with a value, a list of children and an input. */
export function manyTypes(size) {
  const each = (n) => `
    type Thing${n} { id: ID!  name: String!  note: String  count: Int!  place: Place${n}  parts: [Part${n}!]! }
    type Place${n} { city: String!  floor: Int }
    type Part${n} { id: ID!  label: String! }
    input Thing${n}Patch @patch(of: "Thing${n}", children: [{ of: "Part${n}", allow: [CREATE, UPDATE, REMOVE] }])`;
  return `type Query { ok: Boolean }${times(size, each).join('')}`;
}

/** Each takes a size and prepares its data, then returns the work to measure. */
export const jobs = {
  types(size) {
    const sdl = manyTypes(size);
    return () => transform(sdl);
  },
  children(size) {
    const [entity, inputs] = [project(size), [taskEdits(size, 0), taskEdits(size, 1)]];
    return (call) => patches.ProjectPatch.apply(entity, inputs[call & 1]);
  },
  removals(size) {
    const entity = project(size);
    const input = { tasks: taskEdits(size, 0).tasks.map(({ id }) => ({ id, _remove: true })) };
    return () => patches.ProjectPatch.apply({ ...entity }, input);
  },
  'merged inputs'(size) {
    const inputs = times(size, (n) => ({ stars: n, tasks: [{ id: `task-${n >> 1}`, hours: n }] }));
    return () => patches.ProjectPatch.merge(inputs);
  },
  'types, only parsed'(size) {
    const sdl = manyTypes(size);
    return () => parse(sdl);
  },
  'children, by hand'(size) {
    const [entity, inputs] = [project(size), [taskEdits(size, 0), taskEdits(size, 1)]];
    return (call) => byHand(entity, inputs[call & 1]) ?? entity;
  },
  parse: () => () => parse(githubText),
  transform: () => github({}),
  deep: () => github({ deep: true }),
};

function github(config) {
  const options = githubOptions(config);
  return () => transform(githubText, options);
}
