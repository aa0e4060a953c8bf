import { BELOW, KNOWN, listsOf, placesIn } from './boards.js';
import { Refused } from './reference.js';

/** What applying a BoardPatch means, written plainly. Lists come out in their stored order, without their numbers. */
export function referenceApply(board, input) {
  const result = { ...board };
  const [title] = atMostOne(input, 'name', 'heading');
  if (title) result.title = input[title];
  const [owner] = atMostOne(input, 'ownerId', 'ownerName');
  if (owner) result.owner = input[owner] && known(owner === 'ownerId' ? 'id' : 'name', input[owner]);
  result.words = wordsAfter(board.words, input);
  result.labels = labelsAfter(board.labels, input);
  return { ...result, ...childrenAfter(board, input) };
}

/** A board in the form that the reference gives. */
export function ordered({ rank: _, ...object }) {
  for (const list of listsOf(object)) object[list] = byRank(object[list]).map(ordered);
  return object;
}

const byRank = (children) => children.toSorted((a, b) => (a.rank ?? 0) - (b.rank ?? 0));

function refuse() {
  throw new Refused();
}

function atMostOne(input, ...names) {
  const sent = names.filter((name) => input[name] !== undefined);
  return sent.length > 1 ? refuse() : sent;
}

const known = (by, value) => KNOWN.find((each) => each[by] === value) ?? refuse();

function wordsAfter(stored, { setWords = stored, addWords, moreWords, removeWords }) {
  const added = [...(addWords ?? []), ...(moreWords ?? [])];
  if (added.some((word) => removeWords?.includes(word))) refuse();
  const words = (setWords ?? []).filter((word) => !removeWords?.includes(word));
  for (const word of added) if (!words.includes(word)) words.push(word);
  return setWords === null && words.length === 0 ? null : words;
}

function labelsAfter(stored, input) {
  atMostOne(input, 'labelIds', 'labelNames');
  const isRemoved = ({ id, name }) =>
    input.removeLabelIds?.includes(id) || input.removeLabelNames?.includes(name);
  const byId = (id) => KNOWN.find((each) => each.id === id) ?? { id };
  const byName = (name) => KNOWN.find((each) => each.name === name) ?? { name };
  const added = [...(input.addLabelIds ?? []).map(byId), ...(input.addLabelNames ?? []).map(byName)];
  if (added.some(isRemoved)) refuse();
  const labels = (input.labelIds?.map(byId) ?? input.labelNames?.map(byName) ?? stored).filter(
    (label) => !isRemoved(label),
  );
  for (const label of added) if (!labels.some(({ name }) => name === label.name)) labels.push(label);
  return labels.every(({ name }) => name) ? labels : refuse();
}

/** An item gets its child from wherever that is stored. If its old list did not let it go, it is there twice. */
function childrenAfter(board, input) {
  const stored = new Map(placesIn(board).map(({ child }) => [child.id, child]));
  const placed = new Set();

  function childAfter(list, old, item, hasMoved = false) {
    if (old.id && placed.has(old.id)) refuse();
    placed.add(old.id);
    const { rank: _, ...child } = { ...old, text: item.text ?? old.text };
    if (old.rev && (hasMoved || child.text !== old.text)) child.rev++;
    if (BELOW[list]) child[BELOW[list]] = listAfter(BELOW[list], old, item);
    return child;
  }

  function listAfter(list, parent, { [list]: items }) {
    const own = byRank(parent[list] ?? []);
    const ids = (items ?? []).flatMap(({ id }) => id ?? []);
    if (new Set(ids).size < ids.length) refuse();
    const isOwn = ({ id }) => id && own.some((child) => child.id === id);
    for (const item of items ?? []) {
      if (item.id && item.rev !== (stored.get(item.id) ?? refuse()).rev) refuse();
      if (item._remove && !isOwn(item)) refuse();
    }
    const fromItem = (item) =>
      item.id
        ? childAfter(list, stored.get(item.id), item, !isOwn(item))
        : { ...childAfter(list, {}, item), ...(list === 'cards' && { rev: 1 }) };
    if (items && list === 'notes') return items.map(fromItem);
    const staying = own.flatMap((child) => {
      const item = items?.find(({ id }) => id && id === child.id) ?? {};
      return item._remove ? [] : [childAfter(list, child, item)];
    });
    return [...staying, ...(items ?? []).filter((item) => !isOwn(item)).map(fromItem)];
  }

  return Object.fromEntries(listsOf(board).map((list) => [list, listAfter(list, board, input)]));
}
