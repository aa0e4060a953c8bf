import { patch, transform } from 'graphql-patch';

export const typeDefs = `
  scalar JSON
  type Project {
    id: ID!
    version: Int!
    name: String!
    slug: String!
    status: String!
    note: String
    settings: JSON
    budget: Money
    checklist: [Check!]
    owner: Person
    labels: [Label!]!
    charter: Charter
    cover: Cover
    milestones: [Milestone!]!
    tickets: [Ticket!]!
    prices: [Price!]!
    seats: [Seat!]!
    pets: [Pet!]!
  }
  type Money { cents: Int!  currency: String! }
  type Check { id: ID!  text: String! }
  type Person { id: ID!  name: String! }
  type Label { id: ID!  name: String! }
  type Charter { id: ID!  version: Int!  text: String! }
  type Cover { id: ID!  url: String! }
  type Milestone { id: ID!  projectId: ID!  title: String!  tasks: [Task!]! }
  type Task { id: ID!  title: String!  done: Boolean!  assignee: Person  subtasks: [Task!]! }
  type Ticket { id: ID!  title: String! }
  type Price { region: String!  sku: ID!  cents: Int! }
  type Seat { projectId: ID!  code: String!  holder: String }
  union Pet = Dog | Cat
  type Dog { id: ID!  kind: String! @readonly  tricks: Int }
  type Cat { id: ID!  kind: String! @readonly  lives: Int }
`;

const allow = ['CREATE', 'UPDATE', 'UPSERT', 'REMOVE'];

export function trackerPatches(petConfig = {}) {
  const children = [
    { of: 'Person', field: 'Project.owner', mode: 'LINK' },
    { of: 'Person', field: 'Task.assignee', mode: 'LINK' },
    { of: 'Label', mode: 'LINK' },
    { of: 'Charter', version: 'version', allow },
    { of: 'Task', field: 'Milestone.tasks', allow },
    { of: 'Task', field: 'Task.subtasks', allow },
    { of: 'Price', key: ['region', 'sku'], allow },
    { of: 'Seat', key: ['projectId', 'code'], allow },
    { of: 'Pet', allow, ...petConfig },
    ...['Check', 'Cover', 'Milestone', 'Ticket'].map((of) => ({ of, allow })),
  ];
  const inputs = {
    Versioned: patch('Project', { version: 'version', merge: ['settings'], children }),
    Plain: patch('Project', { omit: ['version'], merge: ['settings'], children }),
    OwnLabels: patch('Project', { pick: ['labels'], children: [{ of: 'Label', allow }] }),
    LinkTickets: patch('Project', { pick: ['tickets'], children: [{ of: 'Ticket', mode: 'LINK' }] }),
    Reordering: patch('Project', { pick: ['tickets'], children: [{ of: 'Ticket', mode: 'REPLACE' }] }),
  };
  return transform(typeDefs, { inputs }).patches;
}

/**
 * How a store maps boards. Every key is a generated integer.
 *
 * - `Board`: `name`, `low`, `high`, `secret`; `owner` (a `Person`) and its scalar `ownerId`; `lanes`; `tags` (`_BoardToTag`).
 * - `Lane`: `title`, `position`; `board` and its scalar `boardId`; `cards`.
 * - `Card`: `title`, `position`, `secret`; `lane` and its scalar `laneId`; `parent` and `subcards`; `topic` (a `Tag`);
 *   `tags` (`_CardToTag`).
 * - `Tag`: a unique `name`.
 *
 * What is removed from `Board.lanes`, `Lane.cards` or `Card.subcards` is deleted. No list is mapped with an order.
 * No input carries `secret`, which is nullable.
 */
const boardTypeDefs = `
  type Board { id: ID!  name: String!  low: Int!  high: Int!  owner: Person  lanes: [Lane!]!  tags: [Tag!]! }
  type Person { id: ID!  name: String! }
  type Lane { id: ID!  title: String!  cards: [Card!]! }
  type Card { id: ID!  title: String!  topic: Tag  tags: [Tag!]!  subcards: [Card!]! }
  type Tag { id: ID!  name: String! }

  input CardEdit @patch(of: "Card", pick: ["id", "title", "subcards"], children: [
    { of: "Card", use: "CardEdit", position: "position", allow: [CREATE, UPDATE, REMOVE, MOVE] }
  ]) {
    _remove: Boolean
    topicName: String @writes(field: "topic", by: "name", createMissing: true)
    addTagNames: [String!] @writes(field: "tags", op: ADD, by: "name", createMissing: true)
  }
  input Edit @patch(of: "Board", pick: ["low", "high", "lanes"], children: [
    { of: "Lane", position: "position", allow: [CREATE, UPDATE, REMOVE] }
    { of: "Card", use: "CardEdit", position: "position", allow: [CREATE, UPDATE, REMOVE, MOVE] }
  ]) {
    title: String @writes(field: "name")
    ownerId: ID @writes(field: "owner")
    tagIds: [ID!] @writes(field: "tags")
    addTagIds: [ID!] @writes(field: "tags", op: ADD)
    removeTagIds: [ID!] @writes(field: "tags", op: REMOVE)
  }
  input ByName @patch(of: "Board", pick: ["name", "low"]) {
    tagNames: [String!] @writes(field: "tags", by: "name")
    addTagNames: [String!] @writes(field: "tags", op: ADD, by: "name", createMissing: true)
    removeTagNames: [String!] @writes(field: "tags", op: REMOVE, by: "name")
  }
  input Arrange @patch(of: "Board", pick: ["lanes"], children: [
    { of: "Lane", mode: REPLACE, position: "position", allow: [CREATE, UPDATE, REMOVE] }
    { of: "Card", field: "Lane.cards", pick: ["id", "title"], mode: REPLACE, position: "position", allow: [CREATE, UPDATE, REMOVE, MOVE] }
  ])
  input MoveTags @patch(of: "Board", pick: ["lanes", "tags"], children: [
    { of: "Lane" }
    { of: "Card", field: "Lane.cards", pick: ["id", "tags"] }
    { of: "Tag", allow: [UPDATE, MOVE] }
  ])
  input Upsert @patch(of: "Board", pick: ["lanes"], children: [
    { of: "Lane" }
    { of: "Card", field: "Lane.cards", pick: ["id", "title"], position: "position", allow: [UPSERT, REMOVE] }
  ])
`;

export const boardPatches = () => transform(boardTypeDefs).patches;

export const [M1, M2, M3, M4] = [1, 2, 3, 4].map((n) => `00000000-0000-4000-8000-00000000000${n}`);

const TYPES = {
  sqlite: { id: 'integer primary key autoincrement', uuid: 'text', newUuid: '', json: 'text', key: 'text' },
  postgres: {
    id: 'integer generated by default as identity (start 100) primary key',
    uuid: 'uuid',
    newUuid: 'default gen_random_uuid()',
    json: 'jsonb',
    key: 'text',
  },
  // It cannot index a whole `text`, and its own `uuid` is unknown to MySQL's drivers.
  mariadb: {
    id: 'integer auto_increment primary key',
    uuid: 'varchar(36)',
    newUuid: 'default uuid()',
    json: 'json',
    key: 'varchar(190)',
  },
};

/** The same tables and rows for every ORM, in 'sqlite', 'postgres' or 'mariadb'. Project 2 and board 2 are somebody else's. */
export function trackerSql(dialect) {
  const { id, uuid, newUuid, json, key } = TYPES[dialect];
  const owned = 'project_id integer not null references project (id) on delete cascade';
  const tagged = (table) =>
    `"A" integer not null references ${table} (id) on delete cascade, "B" integer not null references tag (id), primary key ("A", "B")`;
  const tables = {
    person: `id ${id}, name text not null`,
    label: `id ${id}, name text not null`,
    charter: `id ${id}, version integer not null default 1, text text not null`,
    project: `id ${id}, version integer not null default 1, name text not null, status text not null default 'active', note text, settings ${json},
      checklist ${json}, budget_json ${json}, budget_cents integer, budget_currency text, owner_id integer references person (id), charter_id integer unique references charter (id)`,
    _LabelToProject:
      '"A" integer not null references label (id), "B" integer not null references project (id), primary key ("A", "B")',
    cover: `id ${id}, ${owned}, url text not null, unique (project_id)`,
    milestone: `id ${uuid} ${newUuid} primary key, ${owned}, title text not null`,
    task: `id ${id}, milestone_id ${uuid} references milestone (id) on delete cascade, parent_id integer references task (id) on delete cascade,
      title ${key} not null unique, done boolean not null default false, assignee_id integer references person (id)`,
    ticket: `id bigint primary key, ${owned}, title text not null`,
    price: `region ${key} not null, sku integer not null, ${owned}, cents integer not null, primary key (region, sku)`,
    seat: `${owned}, code ${key} not null, holder text, primary key (project_id, code)`,
    pet: `id ${id}, project_id integer references project (id), kind text not null, tricks integer check (tricks >= 0), lives integer`,
    tag: `id ${id}, name ${key} not null unique`,
    board: `id ${id}, name text not null, low integer not null default 0, high integer not null default 10, secret text, owner_id integer references person (id)`,
    lane: `id ${id}, board_id integer not null references board (id) on delete cascade, position integer not null, title text not null`,
    card: `id ${id}, lane_id integer references lane (id) on delete cascade, parent_id integer references card (id) on delete cascade,
      position integer not null, title ${key} not null unique, secret text, topic_id integer references tag (id)`,
    _BoardToTag: tagged('board'),
    _CardToTag: tagged('card'),
  };
  const rows = [
    "person values (1, 'Ann'), (2, 'Bo')",
    "label values (1, 'red'), (2, 'green'), (3, 'blue')",
    "charter values (1, 1, 'Be kind'), (2, 1, 'Theirs')",
    `project values (1, 1, 'Site', 'active', 'Hello', '{"a":1,"b":{"c":2}}', '[{"id":"c1","text":"Plan"}]', '{"cents":100,"currency":"EUR"}', 100, 'EUR', 1, 1),
      (2, 1, 'Other', 'active', null, null, null, null, null, null, null, 2)`,
    '"_LabelToProject" values (1, 1), (2, 1), (1, 2)',
    "cover values (1, 1, 'a.png')",
    `milestone values ('${M1}', 1, 'Alpha'), ('${M2}', 1, 'Beta'), ('${M3}', 2, 'Theirs')`,
    `task values (1, '${M1}', null, 'Design', false, null), (2, '${M1}', null, 'Build', false, null), (3, null, 1, 'Fonts', false, null),
      (4, null, 1, 'Logo', false, null), (5, '${M2}', null, 'Ship', false, null), (6, '${M3}', null, 'Theirs', false, null), (7, null, 3, 'Serif', false, null)`,
    "ticket values (5000000001, 1, 'Bug'), (5000000002, 2, 'Theirs')",
    "price values ('eu', 1, 1, 100), ('us', 1, 1, 200), ('eu', 2, 2, 300)",
    "seat values (1, 'A', 'Ann'), (2, 'A', 'Theirs'), (2, 'B', 'Theirs')",
    "pet values (1, 1, 'Dog', 2, null), (2, 1, 'Cat', null, 9), (3, 2, 'Dog', 0, null)",
    "tag values (1, 'bug'), (2, 'idea'), (3, 'chore'), (4, 'private')",
    "board values (1, 'Plan', 0, 10, 'b1', 1), (2, 'Theirs', 0, 10, 'b2', 2)",
    "lane values (1, 1, 1, 'Doing'), (2, 1, 0, 'Todo'), (3, 2, 0, 'Theirs')",
    `card values (1, 2, null, 2, 'C', 's1', null), (2, 2, null, 0, 'A', 's2', 1), (3, 2, null, 1, 'B', 's3', null), (4, 1, null, 0, 'D', 's4', null),
      (5, null, 2, 0, 'A1', 's5', null), (6, null, 5, 0, 'A11', 's6', null), (7, 3, null, 0, 'Theirs', 's7', null)`,
    '"_BoardToTag" values (1, 1), (1, 2), (2, 1)',
    '"_CardToTag" values (2, 3)',
  ];
  const names = Object.keys(tables);
  return {
    tables: names,
    statements: [
      ...names.toReversed().map((name) => `drop table if exists "${name}"`),
      ...names.map(
        (name) =>
          `create table "${name}" (${tables[name]})${dialect === 'mariadb' ? ' auto_increment 100' : ''}`,
      ),
      ...rows.map((values) => `insert into ${values}`),
    ],
  };
}

/** The classes that MikroORM and TypeORM map. */
export class Project {
  get slug() {
    return this.name?.toLowerCase();
  }
}
export class Money {}
export class Person {}
export class Label {}
export class Charter {}
export class Cover {}
export class Milestone {}
export class Task {}
export class Ticket {}
export class Price {}
export class Seat {}
export class Pet {}
export class Dog extends Pet {}
export class Cat extends Pet {}
export class Board {}
export class Lane {}
export class Card {}
export class Tag {}
