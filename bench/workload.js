import { graphqlSync } from 'graphql';
import { makePatchSchema, patchesOf } from 'graphql-patch';

export const types = `
  type Project { id: ID!  name: String!  note: String  stars: Int!  tasks: [Task!]! }
  type Task { id: ID!  title: String!  hours: Int }
  type Query { ok: Boolean }
  type Mutation { update(input: ProjectPatch!): Project }
`;
export const declaration =
  'input ProjectPatch @patch(of: "Project", children: [{ of: "Task", allow: [CREATE, UPSERT, REMOVE] }])';

const OTHERS = Array.from({ length: 12 }, (_, n) => n);
const others = OTHERS.map(
  (n) => `
    type Parent${n} { id: ID!  text${n}: String  count${n}: Int!  value${n}: Value${n}  items${n}: [Item${n}!]! }
    type Value${n} { flag${n}: Boolean }
    type Item${n} { label${n}: String  id: ID! }
    input Parent${n}Patch @patch(of: "Parent${n}", children: [{ of: "Item${n}", allow: [CREATE, UPDATE, REMOVE] }])
    extend type Mutation { update${n}(input: Parent${n}Patch!): Boolean }`,
);
const schema = makePatchSchema({
  typeDefs: [types, declaration, ...others],
  limits: { maxItems: 1_000_000 },
});
export const patches = patchesOf(schema);

function literal(value) {
  if (Array.isArray(value)) return `[${value.map(literal)}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return `{${Object.entries(value).map(([name, each]) => `${name}: ${literal(each)}`)}}`;
}

/** An input as graphql-js hands it to a resolver: sent as variables, or written inline and then without a prototype. */
export function delivered(value, how, field = 'update', type = 'ProjectPatch') {
  let input;
  const selection = field === 'update' ? '{ id }' : '';
  const { errors } = graphqlSync({
    schema,
    source:
      how === 'inline'
        ? `mutation { ${field}(input: ${literal(value)}) ${selection} }`
        : `mutation ($input: ${type}!) { ${field}(input: $input) ${selection} }`,
    variableValues: JSON.parse(JSON.stringify({ input: value })),
    rootValue: {
      [field](args) {
        input = args.input;
      },
    },
  });
  if (errors) throw errors[0];
  return input;
}

/** A server has many input types, so no call site in the run time gets to see just one. */
export function warmOnOtherTypes() {
  for (const n of OTHERS) {
    const edit = (turn) => ({
      [`text${n}`]: `${turn}`,
      [`count${n}`]: turn,
      [`value${n}`]: { [`flag${n}`]: turn === 0 },
      [`items${n}`]: [
        { id: '1', [`label${n}`]: `${turn}` },
        { [`label${n}`]: 'New' },
        { id: '2', _remove: true },
      ],
    });
    const scalarsOnly = (turn) => ({
      [`text${n}`]: `${turn}`,
      [`count${n}`]: turn,
      [`items${n}`]: [{ id: '2', [`label${n}`]: `${turn}` }],
    });
    const inputs = [edit, scalarsOnly].flatMap((make) =>
      ['variables', 'inline'].map((how, turn) => delivered(make(turn), how, `update${n}`, `Parent${n}Patch`)),
    );
    for (let call = 0; call < 3000; call++) {
      const items = [1, 2].map((id) => ({ [`label${n}`]: null, id: n % 2 ? id : `${id}` }));
      const entity = {
        id: 1,
        [`text${n}`]: null,
        [`count${n}`]: 9,
        [`value${n}`]: { [`flag${n}`]: null },
        [`items${n}`]: items,
      };
      patches[`Parent${n}Patch`].apply(entity, inputs[call % 4]);
    }
  }
}

/** A project as a driver gives it. */
export function project(size) {
  const tasks = Array.from({ length: size }, (_, n) => ({
    id: `task-${n}`,
    title: `Task ${n}`,
    hours: null,
  }));
  return JSON.parse(JSON.stringify({ id: 'p1', name: 'Site', note: null, stars: 0, tasks }));
}

/** Edits a tenth of the tasks out of order, the last among them so that no scan can stop early. `turn` varies the values. */
export function taskEdits(size, turn) {
  return {
    tasks: Array.from({ length: size / 10 }, (_, n) => ({
      id: `task-${size - 1 - ((n * 37) % size)}`,
      title: `Edit ${turn}`,
      hours: turn,
    })),
  };
}

/** The same edits, with one task added and the one that the other turn added removed. */
export function ordinaryEdits(size, turn) {
  const { tasks } = taskEdits(size, turn);
  const more = [
    { id: `new-${turn}`, title: 'New', hours: null },
    { id: `new-${1 - turn}`, _remove: true },
  ];
  return { tasks: [...tasks, ...more] };
}

/** A project for `ordinaryEdits`, whose first turn has a task to remove. */
export function ordinaryProject(size) {
  const entity = project(size);
  entity.tasks.push({ id: 'new-1', title: 'New', hours: null });
  return entity;
}

/** What a careful team writes by hand. It is not atomic, and returns no changes. */
export function byHand(entity, input) {
  if (input.name === null || input.stars === null) throw new Error('Cannot be null.');
  if (input.name !== undefined) entity.name = input.name;
  if (input.note !== undefined) entity.note = input.note;
  if (input.stars !== undefined) entity.stars = input.stars;
  if (!input.tasks) return;
  const byId = new Map();
  for (const task of entity.tasks) byId.set(task.id, task);
  let removed;
  for (const item of input.tasks) {
    const task = byId.get(item.id);
    if (item.title === null) throw new Error('Cannot be null.');
    if (!task) {
      if (item._remove || item.title === undefined) throw new Error('Not found.');
      entity.tasks.push({ id: item.id, title: item.title, hours: item.hours ?? null });
    } else if (item._remove) removed = (removed ?? new Set()).add(task);
    else {
      if (item.title !== undefined) task.title = item.title;
      if (item.hours !== undefined) task.hours = item.hours;
    }
  }
  if (removed) entity.tasks = entity.tasks.filter((task) => !removed.has(task));
}
