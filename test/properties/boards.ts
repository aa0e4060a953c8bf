import fc from 'fast-check';
import { transform } from 'graphql-patch';

/** A schema with renamed fields, ADD and REMOVE, `by`, positions and moves, and generators for it. */
const { BoardPatch } = transform(`
  type Board {
    id: ID!  title: String  owner: User  labels: [Label!]!  words: [String!]
    columns: [Column!]!  lanes: [Lane!]!  tasks: [Task!]!
  }
  type User { id: ID!  name: String! }
  type Label { id: ID!  name: String! }
  type Column { id: ID!  text: String!  cards: [Card!]! }
  type Card { id: ID!  text: String!  rev: Int!  rank: Int! }
  type Lane { id: ID!  text: String!  notes: [Note!]! }
  type Note { id: ID!  text: String!  rank: Int! }
  type Task { id: ID!  text: String!  tasks: [Task!]! }

  input BoardPatch @patch(of: "Board", children: [
    { of: "Column", allow: [CREATE, UPDATE, REMOVE] }
    { of: "Card", position: "rank", version: "rev", allow: [CREATE, UPDATE, REMOVE, MOVE] }
    { of: "Lane", allow: [CREATE, UPDATE, REMOVE] }
    { of: "Note", position: "rank", mode: REPLACE, allow: [CREATE, UPDATE, REMOVE, MOVE] }
    { of: "Task", field: "Board.tasks", allow: [CREATE, UPDATE, REMOVE, MOVE] }
    { of: "Task", field: "Task.tasks", allow: [CREATE, UPDATE, REMOVE, MOVE] }
  ]) {
    boardId: ID @writes(field: "id")
    name: String @writes(field: "title")
    heading: String @writes(field: "title")
    ownerId: ID @writes(field: "owner")
    ownerName: String @writes(field: "owner", by: "name")
    labelIds: [ID!] @writes(field: "labels")
    labelNames: [String!] @writes(field: "labels", by: "name", createMissing: true)
    addLabelIds: [ID!] @writes(field: "labels", op: ADD)
    addLabelNames: [String!] @writes(field: "labels", op: ADD, by: "name", createMissing: true)
    removeLabelIds: [ID!] @writes(field: "labels", op: REMOVE)
    removeLabelNames: [String!] @writes(field: "labels", op: REMOVE, by: "name")
    setWords: [String!] @writes(field: "words")
    addWords: [String!] @writes(field: "words", op: ADD)
    moreWords: [String!] @writes(field: "words", op: ADD)
    removeWords: [String!] @writes(field: "words", op: REMOVE)
  }
`).patches;

/** Serves as the users and as the labels. */
export const KNOWN = ['a', 'b', 'c', 'd'].map((name, index) => Object.freeze({ id: `${index}`, name }));
const load = (values, options) => KNOWN.filter((each) => values.includes(each[options?.by ?? 'id']));
export const boardPatch = BoardPatch.with({ load: { User: load, Label: load } });

/** Each list of children, and the list that its children have. */
export const BELOW = { columns: 'cards', cards: undefined, lanes: 'notes', notes: undefined, tasks: 'tasks' };
export const listsOf = (object) => Object.keys(BELOW).filter((name) => object[name]);

/** Every child below an object, with where it is. */
export const placesIn = (parent) =>
  listsOf(parent).flatMap((list) =>
    parent[list].flatMap((child) => [{ parent, list, child }, ...placesIn(child)]),
  );

/** An input has to fit the board that it is for, so it is made from that board and a seed. */
export const seeds = fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 2 ** 31 - 2 })));

function rolling(seed) {
  let state = seed;
  const roll = (sides) => {
    state = (state * 48271) % (2 ** 31 - 1);
    return state % sides;
  };
  const pick = (items) => items[roll(items.length || 1)];
  const shuffled = (items) => items.reduce((all, item) => all.toSpliced(roll(all.length + 1), 0, item), []);
  return { roll, pick, shuffled, some: (items, most) => shuffled(items).slice(0, roll(most + 1)) };
}

export const boards = seeds.map((seed) => {
  const { roll, pick, some, shuffled } = rolling(seed);
  let count = 0;
  const children = (list, depth) => {
    const ranks = shuffled([0, 1, 3, 7]);
    return Array.from({ length: depth > 2 ? 0 : roll(3) + (depth === 0 ? 1 : 0) }, (_, index) => ({
      id: `${list[0]}${count++}`,
      text: pick(['x', 'y']),
      secret: count,
      ...(list === 'cards' && { rev: 1 }),
      ...(BELOW[list] ? { [BELOW[list]]: children(BELOW[list], depth + 1) } : { rank: ranks[index] }),
    }));
  };
  return {
    id: 'b',
    title: pick(['x', null]),
    owner: pick([...KNOWN, null]),
    labels: some(KNOWN, 3),
    words: pick([null, [], ['a'], ['a', 'b'], ['b', 'a', 'b']]),
    columns: children('columns', 0),
    lanes: children('lanes', 0),
    tasks: children('tasks', 0),
  };
});

const IDS = KNOWN.map(({ id }) => id);
const NAMES = ['a', 'b', 'c', 'new', 'newer'];

/** An input for the board's own fields. Now and then it is one to refuse. */
export function fieldInput(seed) {
  const { roll, pick, some } = rolling(seed);
  const words = () => Array.from({ length: roll(3) }, () => pick(['a', 'b', 'c', 'd', 'e']));
  const ids = () => some(roll(20) ? IDS : [...IDS, 'unknown'], 2);
  const names = () => some(NAMES, 2);
  const orNull = (make) => () => (roll(6) ? make() : null);
  const fields = {
    boardId: [8, () => 'b'],
    name: [5, orNull(() => pick(['x', 'y']))],
    heading: [7, () => pick(['x', 'y'])],
    ownerId: [5, orNull(() => pick(IDS))],
    ownerName: [7, () => pick(['a', 'b'])],
    labelIds: [6, ids],
    labelNames: [9, names],
    addLabelIds: [4, orNull(ids)],
    addLabelNames: [6, names],
    removeLabelIds: [4, orNull(ids)],
    removeLabelNames: [8, names],
    setWords: [5, orNull(words)],
    addWords: [3, orNull(words)],
    moreWords: [6, words],
    removeWords: [3, orNull(words)],
  };
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, [odds, make]]) => (roll(odds) ? [] : [[name, make()]])),
  );
}

/** An input that moves, edits, adds and removes children of one family. Now and then it is one to refuse. */
export function childInput(board, family, seed) {
  const { roll, pick, some, shuffled } = rolling(seed);
  const places = placesIn({ [family]: board[family] })
    .map((place) => (place.parent.id || place.parent.text ? place : { ...place, parent: board }))
    .filter(({ child }) => child.id);
  const placeOf = (child) => places.find((place) => place.child === child);
  const input = {};
  const items = new Map([[board, input]]);
  const named = ({ id, rev }) => ({ id, ...(rev && { rev: roll(30) ? rev : 0 }) });
  const listIn = (parent, list) => {
    const item = itemOf(parent);
    item[list] ??=
      list === 'notes' ? shuffled(parent.notes.filter(({ id }) => id)).map((note) => start(note)) : [];
    return item[list];
  };
  const start = (child) => items.get(child) ?? items.set(child, named(child)).get(child);
  function itemOf(child) {
    if (items.has(child)) return items.get(child);
    // What is below a child that has no key cannot be reached.
    const place = placeOf(child);
    const siblings = place ? listIn(place.parent, place.list) : [];
    if (!items.has(child)) siblings.push(start(child));
    return items.get(child);
  }
  const remove = ({ parent, list, child }) => {
    const siblings = listIn(parent, list);
    if (list !== 'notes') siblings.push({ ...named(child), _remove: true });
    else siblings.splice(0, Number.POSITIVE_INFINITY, ...siblings.filter(({ id }) => id !== child.id));
  };
  const isBelow = (object, ancestor) =>
    object === ancestor || (!!placeOf(object) && isBelow(placeOf(object).parent, ancestor));

  const chosen = some(places, 3);
  const moving = chosen.filter(({ list }) => list === BELOW[family] && roll(4));
  const removed = chosen.filter((place) => !moving.includes(place) && roll(2));
  const isGone = (object) => removed.some(({ child }) => isBelow(object, child));
  for (const { child } of moving) start(child);
  for (const place of moving) {
    const { parent, list, child } = place;
    const homes = [board, ...places.map((each) => each.child)].filter(
      (each) => each[list] && each !== parent && !isGone(each) && !isBelow(each, child),
    );
    const home = roll(5) ? pick(homes) : undefined;
    const isForgotten = !roll(20) && !moving.some((other) => isBelow(parent, other.child));
    if (!isGone(parent) && !isForgotten) remove(place);
    if (home) listIn(home, list).push(start(child));
    else listIn(board, family).push({ text: 'new', [list]: [start(child)] });
  }
  for (const place of removed) if (!isGone(place.parent)) remove(place);
  for (const { child } of [...chosen, ...some(places, 1)]) {
    if (isGone(child) || roll(2)) continue;
    itemOf(child).text = pick(['x', 'y', 'z']);
    for (const list of listsOf(child)) if (!roll(3)) listIn(child, list).push({ text: 'new' });
  }
  return input;
}
