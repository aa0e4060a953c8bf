// The tables, rows and jobs that every ORM is measured on.
import { patch, transform } from 'graphql-patch';

const typeDefs = `
  type Board { id: ID!  name: String!  note: String  rank: Int!  cards: [Card!]!  tags: [Tag!]! }
  type Card { id: ID!  title: String!  done: Boolean! }
  type Tag { id: ID!  name: String! }
`;
const children = [
  { of: 'Card', allow: ['CREATE', 'UPDATE', 'REMOVE'] },
  { of: 'Tag', mode: 'LINK' },
];

export const { BoardPatch } = transform(typeDefs, {
  inputs: { BoardPatch: patch('Board', { children }) },
}).patches;

/** The join table has the names that Prisma insists on: "A" is the board, and "B" the tag. */
export const tables = `
  create table board (id serial primary key, name text not null, note text, rank integer not null);
  create table card (id serial primary key, board_id integer not null references board, title text not null, done boolean not null);
  create index on card (board_id);
  create table tag (id serial primary key, name text not null);
  create table "_BoardToTag" ("A" integer not null references board, "B" integer not null references tag, primary key ("A", "B"));
`;

/** Board 1, with cards 1 to `cards` and none of the 200 tags. */
export const seed = (cards) => `
  truncate board, card, tag, "_BoardToTag" restart identity;
  insert into board (name, rank) values ('Board', 1);
  insert into card (board_id, title, done) select 1, 'Card ' || n, false from generate_series(1, ${cards}) n;
  insert into tag (name) select 'Tag ' || n from generate_series(1, 200) n;
`;

/** What is stored, without the keys of cards, which an ORM may give out in any order. */
export const stored = `select
  (select json_agg(board) from board) as boards,
  (select json_agg(json_build_array(board_id, title, done) order by title) from card) as cards,
  (select json_agg(link order by "B") from "_BoardToTag" link) as links`;

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));
const edits = (count) => times(count, (id) => ({ id, title: `Edited ${id}` }));
const job = (name, cards, change) => ({
  name,
  cards,
  change: { scalars: {}, edit: [], create: [], remove: [], link: [], ...change },
});

export const jobs = [
  job('3 scalars', 0, { scalars: { name: 'Renamed', note: 'A note', rank: 2 } }),
  job('10 of 100 children edited', 100, { edit: edits(10) }),
  job('1,000 edited', 1000, { edit: edits(1000) }),
  job('1,000 created', 0, { create: times(1000, (n) => ({ title: `New ${n}`, done: false })) }),
  job('1,000 removed', 1000, { remove: times(1000, (id) => id) }),
  job('200 links', 0, { link: times(200, (id) => id) }),
];

/** A change as a client would send it. */
export function toInput({ scalars, edit, create, remove, link }) {
  const cards = [
    ...edit.map(({ id, title }) => ({ id: String(id), title })),
    ...create,
    ...remove.map((id) => ({ id: String(id), _remove: true })),
  ];
  return {
    ...scalars,
    ...(cards.length > 0 && { cards }),
    ...(link.length > 0 && { tags: link.map(String) }),
  };
}

/** `update` edits this one card, on boards of these sizes. */
export const SIZES = [100, 10_000, 100_000];
export const oneEdit = (title) => job('1 edited', 0, { edit: [{ id: 50, title }] }).change;

/** That edit in hand-written SQL, which also locks the board and keeps the card under it. */
export async function editByHand(client, { edit: [{ id, title }] }) {
  await client.query('begin');
  await client.query('select * from board where id = $1 for update', [1]);
  await client.query('update card set title = $1 where id = $2 and board_id = $3', [title, id, 1]);
  await client.query('commit');
}
