import { users } from './orders.js';

/** The table in docs/applying.md, written plainly for the one schema in orders.ts. It shares no code with the library. */
export class Refused extends Error {}

function demand(condition) {
  if (!condition) throw new Refused();
}

/** Sets scalar fields. Those marked with ! refuse null, and a new object must have them. */
function scalars(old, input, ...names) {
  const result = { ...old };
  for (const marked of names) {
    const name = marked.replace('!', '');
    if (input[name] !== undefined) result[name] = input[name];
    else if (!old) result[name] = null;
    demand(result[name] !== null || name === marked);
  }
  return result;
}

function mergeJson(target, patch) {
  if (typeof patch !== 'object' || patch === null || Array.isArray(patch)) return patch;
  const result = typeof target === 'object' && !Array.isArray(target) ? { ...target } : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else result[key] = mergeJson(result[key], value);
  }
  return result;
}

const nullable = (old, input, edit) =>
  input === undefined ? (old ?? null) : input && edit(old ?? null, input);
const stop = (old, input) => scalars(old, input, 'x!', 'y');
const address = (old, input) => ({
  secret: null,
  ...scalars(old, input, 'city!', 'floor'),
  geo: nullable(old?.geo, input.geo, stop),
});

function payment(old, { card, bank }) {
  const __typename = card ? 'Card' : 'Bank';
  const same = old?.__typename === __typename ? old : null;
  return { __typename, ...(card ? scalars(same, card, 'number!', 'holder') : scalars(same, bank, 'iban!')) };
}

function cover(old, input) {
  demand(input.id == null || String(old?.id) === input.id);
  return { secret: null, ...scalars(old, input, 'url!') };
}

/** Items are `[kind, input]`, and match children of the same `__typename` and key. */
function list(old, items, edit, { upsert, replace }) {
  const keys = items.filter(([, { id }]) => id != null).map(([kind, { id }]) => `${kind} ${id}`);
  demand(new Set(keys).size === keys.length);
  let result = replace ? [] : [...old];
  for (const [kind, input] of items) {
    const child = old.find(
      ({ __typename, id }) => __typename === kind && id !== undefined && String(id) === input.id,
    );
    demand(child || (!input._remove && (input.id == null || upsert)));
    if (input._remove) result = result.filter((each) => each !== child);
    else if (child && !replace) result[result.indexOf(child)] = edit(child, input, kind);
    else result.push({ ...(input.id != null && { id: input.id }), ...edit(child ?? null, input, kind) });
  }
  return result;
}

const plainItems = (inputs = []) => inputs.map((input) => [undefined, input]);
const line = (old, input) => ({
  secret: null,
  ...scalars(old, input, 'name!', 'size'),
  lines: list(old?.lines ?? [], plainItems(input.lines), line, {}),
});
const step = (old, input) => scalars(old, input, 'name!', 'size');
const pet = (old, input, __typename) => ({
  __typename,
  ...scalars(old, input, __typename === 'Dog' ? 'size' : 'name!'),
});

function watchers(ids) {
  demand(new Set(ids).size === ids.length);
  const found = ids.map((key) => users.find(({ id }) => String(id) === key));
  demand(found.every(Boolean));
  return found;
}

export function referenceApply(order, input) {
  demand(input.id == null || input.id === String(order.id));
  return {
    ...scalars(order, input, 'title!', 'note', 'count', 'tags'),
    meta: input.meta === undefined ? order.meta : mergeJson(order.meta, input.meta),
    address: nullable(order.address, input.address, address),
    label: nullable(order.label, input.label, (_, label) => scalars(null, label, 'text!', 'size')),
    stops: nullable(order.stops, input.stops, (_, stops) => stops.map((each) => stop(null, each))),
    payment: nullable(order.payment, input.payment, payment),
    cover: nullable(order.cover, input.cover, cover),
    watchers: input.watchers ? watchers(input.watchers) : order.watchers,
    lines: list(order.lines, plainItems(input.lines), line, { upsert: true }),
    steps: input.steps
      ? list(order.steps, plainItems(input.steps), step, { upsert: true, replace: true })
      : order.steps,
    pets: list(
      order.pets,
      (input.pets ?? []).map(({ dog, cat }) => (dog ? ['Dog', dog] : ['Cat', cat])),
      pet,
      { upsert: true },
    ),
  };
}
