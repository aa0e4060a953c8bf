import { parse, Source } from 'graphql';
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

const editing = (apply) => (size) => {
  const [entity, inputs] = [project(size), [taskEdits(size, 0), taskEdits(size, 1)]];
  return (call) => apply(entity, inputs[call & 1]) ?? entity;
};

const removing = (apply) => (size) => {
  const entity = project(size);
  const input = { tasks: taskEdits(size, 0).tasks.map(({ id }) => ({ id, _remove: true })) };
  return () => {
    const copy = { ...entity };
    return apply(copy, input) ?? copy;
  };
};

const merging = (merge) => (size) => {
  const inputs = times(size, (n) => ({ stars: n, tasks: [{ id: `task-${n >> 1}`, hours: n }] }));
  return () => merge(inputs);
};

const reading = (read) => (size) => {
  const source = new Source(manyTypes(size));
  return () => read(source);
};

function mergeByHand(inputs) {
  const tasks = new Map();
  for (const input of inputs)
    for (const task of input.tasks) tasks.set(task.id, { ...tasks.get(task.id), ...task });
  return { ...inputs.at(-1), tasks: [...tasks.values()] };
}

/** Each takes a size and prepares its data, then returns the work to measure. A yardstick is linear work that is not ours. */
export const jobs = {
  types: reading(transform),
  'types yardstick': reading(parse),
  children: editing(patches.ProjectPatch.apply),
  'children yardstick': editing(byHand),
  removals: removing(patches.ProjectPatch.apply),
  'removals yardstick': removing(byHand),
  'merged inputs': merging(patches.ProjectPatch.merge),
  'merged inputs yardstick': merging(mergeByHand),
  parse: () => () => parse(githubText),
  transform: () => github({}),
  deep: () => github({ deep: true }),
};

function github(config) {
  const options = githubOptions(config);
  return () => transform(new Source(githubText), options);
}
