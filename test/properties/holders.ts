import mongoose from 'mongoose';

/** The orders of orders.ts, as apps hold them. Each holder can `wrap` a plain order and say what is `stored` of it. */

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value, name)]));

const NAMES =
  `id __typename title note count tags meta address label stops payment cover watchers lines steps pets secret
  city floor geo text size x y number holder iban url name`.split(/\s+/);
const TYPES = 'Address Label Stop Card Bank Cover Line Step Dog Cat'.split(' ');

export function accessorHolder() {
  const holder = { setterCalls: 0 };
  class Backed {
    #state;
    constructor(state = {}) {
      this.#state = state;
    }
    static stateOf = (object) => object.#state;
  }
  for (const name of NAMES) {
    Object.defineProperty(Backed.prototype, name, {
      get() {
        return Backed.stateOf(this)[name];
      },
      set(value) {
        holder.setterCalls++;
        Backed.stateOf(this)[name] = value;
      },
    });
  }
  const wrap = (value, name?) => {
    if (name === 'meta' || name === 'watchers') return value;
    return Array.isArray(value)
      ? value.map((each) => wrap(each))
      : isObject(value)
        ? new Backed(mapValues(value, wrap))
        : value;
  };
  const stored = (value) =>
    Array.isArray(value)
      ? value.map(stored)
      : value instanceof Backed
        ? mapValues(Backed.stateOf(value), stored)
        : value;
  const create = Object.fromEntries(TYPES.map((type) => [type, () => new Backed()]));
  return Object.assign(holder, { wrap, stored, options: { create }, comparable: (order) => order });
}

export function mongooseHolder() {
  const schema = (paths, _id = false) =>
    new mongoose.Schema(paths, { _id, minimize: false, versionKey: false });
  const entity = (paths) => schema({ id: String, ...paths }, true);
  const nullable = (type) => ({ type: [type], default: undefined });
  const stop = { x: Number, y: Number };
  const line = entity({ name: String, size: Number, secret: String });
  line.add({ lines: [line] });
  const Order = new mongoose.Mongoose().model(
    'Order',
    entity({
      title: String,
      note: String,
      count: Number,
      tags: nullable(String),
      meta: mongoose.Schema.Types.Mixed,
      address: { city: String, floor: Number, geo: schema(stop), secret: String },
      label: { text: String, size: Number },
      stops: nullable(schema(stop)),
      payment: schema({ __typename: String, number: Number, holder: String, iban: Number }),
      cover: entity({ url: String, secret: String }),
      watchers: [schema({ id: String })],
      lines: [line],
      steps: [entity({ name: String, size: Number })],
      pets: [entity({ __typename: String, name: String, size: Number })],
      secret: String,
    }),
  );
  const json = (value) => JSON.parse(JSON.stringify(value));
  const rows = new WeakMap();
  return {
    setterCalls: 0,
    options: {},
    wrap(order) {
      // Once through a document, so that the row has its _ids.
      const row = json(Order.hydrate(structuredClone(order)).toObject());
      const document = Order.hydrate(structuredClone(row));
      rows.set(document, row);
      return document;
    },
    stored: (document) => update(structuredClone(rows.get(document)), json(document.getChanges())),
    comparable: (order) =>
      JSON.parse(
        JSON.stringify(order, (name, value) =>
          name === '_id' ? undefined : name === 'id' ? String(value) : value,
        ),
      ),
  };
}

/** What MongoDB does with an update. It fails, as MongoDB does, on a path through `null`. */
function update(row, changes) {
  const operators = {
    $set: (_, value) => value,
    $push: (list, { $each }) => [...list, ...$each],
    $pull: (list, { _id: { $in } }) => list.filter(({ _id }) => !$in.includes(_id)),
  };
  for (const [operator, paths] of Object.entries(changes)) {
    for (const [path, value] of Object.entries(paths)) {
      const keys = path.split('.');
      const last = keys.pop();
      const holder = keys.reduce((at, key) => at[key], row);
      if (operator === '$unset') delete holder[last];
      else holder[last] = operators[operator](holder[last], value);
    }
  }
  return row;
}
