import { transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { issuesOf } from '../support/refusals.js';

const { P } = transform(`
  type Shop { id: ID!  name: String  site: Site  twin: Site  items: [Item!]!  owner: User }
  type Site { city: String!  zip: String  geo: Geo }
  type Geo { x: Int! }
  type Item { id: ID!  name: String!  slug: String  owner: User }
  type User { id: ID! }
  input P @patch(of: "Shop", pick: ["name", "site", "twin", "items", "owner"], children: [{ of: "Item" }, { of: "User", mode: LINK }])
`).patches;

const FIELDS = ['city', 'zip', 'geo'];
/** A class whose accessors keep their state as `store` says, and log each call of a setter. */
function siteClass(store, calls) {
  class Site {}
  for (const name of FIELDS) {
    Object.defineProperty(Site.prototype, name, {
      get() {
        return store(this)[name];
      },
      set(value) {
        calls.push(name);
        store(this)[name] = value;
      },
    });
  }
  return Site;
}
const filled = (site) => Object.assign(site, { city: 'Oslo', zip: '1', geo: { x: 1 } });
const shown = ({ city, zip, geo }) => ({ city, zip, geo });

const HIDDEN = {
  'a nested object': (calls) => Object.assign(new (siteClass((site) => site._doc, calls))(), { _doc: {} }),
  'a WeakMap': (calls) => {
    const states = new WeakMap();
    const site = new (siteClass((each) => states.get(each), calls))();
    states.set(site, {});
    return site;
  },
  'private fields': (calls) => {
    const Base = siteClass((site) => site.state(), calls);
    return new (class extends Base {
      #state = {};
      state() {
        return this.#state;
      }
    })();
  },
};

describe.each(Object.entries(HIDDEN))('a value that keeps its state in %s', (_, make) => {
  const input = { site: { city: 'Bergen', geo: { x: 2 } } };
  const patched = { city: 'Bergen', zip: '1', geo: { x: 2 } };
  function shop() {
    const calls = [];
    const entity = { site: filled(make(calls)) };
    calls.length = 0;
    return { entity, calls };
  }

  test('has no setter run by plan, a refusal or applyToCopy', () => {
    const { entity, calls } = shop();
    expect(P.plan(entity, input)).toHaveLength(1);
    expect(issuesOf(() => P.apply(entity, input, { authorize: () => false }))).toEqual(['NOT_ALLOWED site']);
    expect(issuesOf(() => P.apply(entity, { ...input, name: 1 }))).toEqual(['INVALID_VALUE name']);
    expect(() => P.applyToCopy(entity, input)).toThrow(/^applyToCopy cannot copy this Site/);
    expect(calls).toEqual([]);
  });

  test('is written in place, and its change shows it before and after', () => {
    const { entity, calls } = shop();
    const { site } = entity;
    const [change, ...others] = P.apply(entity, input);
    expect([calls, others, shown(site)]).toEqual([['city', 'geo'], [], patched]);
    expect(entity.site).toBe(site);
    expect([change.path, change.before, change.after]).toEqual([['site'], shown(filled({})), patched]);
  });

  test('is validated as it would be', () => {
    const { entity } = shop();
    const Site = z.strictObject({ city: z.literal('Oslo'), zip: z.string(), geo: z.any() });
    for (const validate of [{ Site }, { Shop: z.object({ site: Site }) }])
      expect(issuesOf(() => P.apply(entity, input, { validate }))).toEqual(['INVALID_VALUE site.city']);
  });

  test('is restored when a later write fails', () => {
    const { entity } = shop();
    Object.defineProperty(entity, 'name', { value: 'Fixed' });
    expect(() => P.apply(entity, { ...input, name: 'New' })).toThrow(TypeError);
    expect(shown(entity.site)).toEqual(shown(filled({})));
  });

  test('is not edited through two fields at once', () => {
    const { entity } = shop();
    entity.twin = entity.site;
    expect(issuesOf(() => P.apply(entity, { site: { zip: '2' }, twin: { zip: '3' } }))).toEqual([
      'DUPLICATE_KEY twin',
    ]);
  });
});

describe('a value with accessors over its own properties', () => {
  class Site {
    _city = 'Oslo';
    _dirty = new Set();
    get city() {
      return this._city;
    }
    set city(city) {
      this._dirty.add('city');
      this._city = city.trim();
    }
  }

  test('is copied, and its setter runs on the copy alone, at the commit', () => {
    const site = Object.freeze(new Site());
    const input = { site: { city: ' Bergen ' } };
    const [{ after }] = P.plan({ site }, input);
    expect([after.city, after._city]).toEqual([' Bergen ', 'Oslo']);
    const entity = { site };
    P.apply(entity, input);
    for (const result of [entity, P.applyToCopy({ site }, input)])
      expect(result.site).toStrictEqual(Object.assign(new Site(), { city: 'Bergen' }));
    expect(site).toStrictEqual(new Site());
  });
});

describe('a new entity with setters', () => {
  class Item {
    #name;
    get name() {
      return this.#name;
    }
    set name(name) {
      this.#name = name;
      this.slug = name.toLowerCase();
    }
    set owner(user) {
      user?.items.push(this);
    }
  }
  const setUp = () => {
    const user = { id: 1, items: [] };
    return { user, patch: P.with({ create: { Item: () => new Item() }, load: { User: () => [user] } }) };
  };

  test('shows its values to hooks, and reaches no loaded entity when the patch is refused', () => {
    const { user, patch } = setUp();
    const seen = [];
    const authorize = ({ op, after }) => op !== 'create' || seen.push(after.name) < 0;
    expect(
      issuesOf(() => patch.apply({ items: [] }, { items: [{ name: 'Tea', owner: '1' }] }, { authorize })),
    ).toEqual(['NOT_ALLOWED items.0']);
    expect([seen, user.items]).toEqual([['Tea'], []]);
  });

  test('has them run in the order of the input at the commit', () => {
    const { user, patch } = setUp();
    const entity = { items: [] };
    patch.apply(entity, {
      items: [
        { name: 'Tea', owner: '1' },
        { name: 'Pie', slug: 'given' },
      ],
    });
    expect(entity.items.map((item) => [item.name, { ...item }])).toEqual([
      ['Tea', { slug: 'tea' }],
      ['Pie', { slug: 'given' }],
    ]);
    expect(user.items[0]).toBe(entity.items[0]);
  });
});

test('applyToCopy refuses an entity with private fields, also where nothing changes', () => {
  class Shop {
    #secret = 1;
    name = 'Old';
    secret() {
      return this.#secret;
    }
  }
  expect(() => P.applyToCopy(new Shop(), {})).toThrow(/^applyToCopy cannot copy this Shop/);
});

test('validate sees the accessors that the input does not name', () => {
  class Shop {
    #limit = 3;
    get limit() {
      return this.#limit;
    }
    set limit(limit) {
      this.#limit = limit;
    }
  }
  const validate = {
    Shop: z.object({ name: z.string(), limit: z.number() }).refine(({ name, limit }) => name.length <= limit),
  };
  expect(P.apply(new Shop(), { name: 'Tea' }, { validate })).toHaveLength(1);
  expect(issuesOf(() => P.apply(new Shop(), { name: 'Cake' }, { validate }))).toEqual(['INVALID_VALUE']);
});

test('an undo does not hash the old value again', () => {
  class Shop {
    _name = 'hash(old)';
    get name() {
      return this._name;
    }
    set name(name) {
      this._name = `hash(${name})`;
    }
    set owner(_) {
      throw new RangeError('No.');
    }
  }
  const entity = new Shop();
  expect(() => P.apply(entity, { name: 'new', owner: null })).toThrow(RangeError);
  expect(entity).toStrictEqual(new Shop());
});

test('children that a getter copies are assigned back, or else refused', () => {
  class Shop {
    rows = [{ id: 1, name: 'Old' }];
    get items() {
      return structuredClone(this.rows);
    }
  }
  class Writable extends Shop {
    get items() {
      return super.items;
    }
    set items(items) {
      this.rows = items;
    }
  }
  const [entity, input] = [new Writable(), { items: [{ id: '1', name: 'New' }] }];
  P.apply(entity, input);
  expect(entity.rows).toEqual([{ id: 1, name: 'New' }]);
  expect(() => P.apply(new Shop(), input)).toThrow('"Shop.items" gives copies and has no setter');
});

test('a merged value keeps what its class holds in a WeakMap, also where the input has no field for that', () => {
  const secrets = new WeakMap();
  class Site {
    city = 'Oslo';
    constructor() {
      secrets.set(this, 'code');
    }
    get secret() {
      return secrets.get(this);
    }
  }
  const shop = { site: new Site() };
  P.apply(shop, { site: { city: 'Bergen' } });
  expect([shop.site.city, shop.site.secret]).toEqual(['Bergen', 'code']);
});

describe('a write that fails', () => {
  const { P } = transform(`
    type Note { title: String  text: String  lines: [Line!]! }
    type Line { id: ID!  text: String }
    input P @patch(of: "Note", children: [{ of: "Line" }])`).patches;
  const refuse = (text) => {
    if (text === 'bad') throw new RangeError('Refused.');
  };

  class Open {
    title = 'Old';
    _text = 'old';
    get text() {
      return this._text;
    }
    set text(text) {
      this._text = text;
      refuse(text);
    }
  }
  class Private {
    title = 'Old';
    #text = 'old';
    get text() {
      return this.#text;
    }
    set text(text) {
      this.#text = text;
      refuse(text);
    }
    get lines() {
      return [];
    }
  }
  class Hashing {
    title = 'Old';
    #text = 'old';
    get text() {
      return this.#text;
    }
    set text(text) {
      refuse(text);
      this.#text = `hash(${text})`;
    }
  }

  test.each([Open, Private, Hashing])('leaves nothing of itself, whenever its setter throws: %o', (Note) => {
    const note = new Note();
    expect(() => P.apply(note, { title: 'New', text: 'bad' })).toThrow('Refused.');
    expect([note.title, note.text]).toEqual(['Old', 'old']);
  });

  test('for lack of a setter says so', () => {
    const note = new Private();
    expect(() => P.apply(note, { title: 'New', lines: [{ text: 'a' }] })).toThrow(
      '"lines" has a getter and no setter, so the patch cannot write it.',
    );
    expect(note.title).toBe('Old');
  });
});
