import { patch, transform } from 'graphql-patch';

/** Models with the mapping features that the tracker lacks. */
export const shopModels = `
enum Tier {
  FREE @map("free")
  PAID @map("paid")
  @@map("tier")
  @@schema("sales")
}

/// A comment is no syntax: } @@map("elsewhere")
model Shop {
  id        Int       @id @default(autoincrement()) @map("shop id")
  slug      String    @unique(map: "ix_7f3a")
  motto     String?   @default("a } // b @map(\\"c\\")")
  tags      String[]  @default(["new"])
  tier      Tier      @default(FREE)
  fee       Decimal?  @db.Decimal(10, 2)
  visits    BigInt?
  opens     DateTime?
  extra     Json?
  address   Json?
  secret    String?
  loud      String?
  revised   DateTime  @default(dbgenerated("'2020-01-01'")) @db.Timestamp(0)
  updatedAt DateTime  @updatedAt
  keeperId  Int?
  keeper    Keeper?   @relation(fields: [keeperId], references: [id])
  bestId    Int?      @unique
  best      Item?     @relation("best", fields: [bestId], references: [id], onDelete: Restrict)
  items     Item[]    @relation("items")
  plans     Plan[]
  badges    Badge[]
  suppliers Shop[]    @relation("trade")
  buyers    Shop[]    @relation("trade")

  @@map("the shop")
  @@schema("sales")
}

model Keeper {
  id        Int      @id @default(autoincrement())
  name      String
  password  String
  updatedAt DateTime @updatedAt
  shops     Shop[]
  @@schema("public")
}

model Item {
  id        Int      @id @default(autoincrement())
  shopId    Int
  shop      Shop     @relation("items", fields: [shopId], references: [id])
  bestOf    Shop?    @relation("best")
  name      String
  note      String?  @default("none")
  price     Decimal? @db.Decimal(10, 2)
  updatedAt DateTime @updatedAt
  @@schema("sales")
}

model Plan {
  shopSlug String
  shop     Shop   @relation(fields: [shopSlug], references: [slug])
  tier     Tier
  seats    Int
  @@id(name: "whole", fields: [shopSlug, tier])
  @@schema("sales")
}

model Badge {
  id    Int    @id
  shops Shop[]
  @@schema("sales")
}
`;

const SHOP = 'sales."the shop"';

export const shopTables = `
  create schema sales;
  create type sales.tier as enum ('free', 'paid');
  create table "Keeper" (id serial primary key, name text not null, password text not null, "updatedAt" timestamp(3) not null);
  create table ${SHOP} ("shop id" serial primary key, slug text not null constraint ix_7f3a unique, motto text, tags text[], tier sales.tier not null,
    fee decimal(10, 2), visits bigint, opens timestamp(3), extra jsonb, address jsonb, secret text,
    loud text generated always as (upper(motto)) stored, revised timestamp(0) not null default '2020-01-01',
    "updatedAt" timestamp(3) not null, "keeperId" integer references "Keeper", "bestId" integer unique);
  create table sales."Item" (id serial primary key, "shopId" integer not null references ${SHOP}, name text not null,
    note text, price decimal(10, 2), "updatedAt" timestamp(3) not null);
  alter table ${SHOP} add foreign key ("bestId") references sales."Item";
  create table sales."Plan" ("shopSlug" text references ${SHOP} (slug), tier sales.tier, seats integer not null, primary key ("shopSlug", tier));
  create table sales."Badge" (id integer primary key);
  create table sales."_BadgeToShop" ("A" integer references sales."Badge", "B" integer references ${SHOP}, primary key ("A", "B"));
  create table sales._trade ("A" integer references ${SHOP}, "B" integer references ${SHOP}, primary key ("A", "B"));
`;

export const shopRows = `
  truncate "Keeper", ${SHOP}, sales."Badge" restart identity cascade;
  insert into "Keeper" (name, password, "updatedAt") values ('Ann', 'a', '2020-01-01'), ('Bo', 'b', '2020-01-01');
  insert into ${SHOP} (slug, motto, tags, tier, fee, visits, opens, secret, "updatedAt", "keeperId")
    values ('tea', 'Hot', '{}', 'free', 10.5, 7, '2020-02-03', 'hush', '2020-01-01', 1);
  insert into sales."Item" ("shopId", name, "updatedAt") values (1, 'Green', '2020-01-01'), (1, 'Black', '2020-01-01');
  insert into sales."Plan" values ('tea', 'free', 1);
  insert into sales."Badge" values (1), (2);
`;

export const shopTypes = `
  scalar JSON
  scalar DateTime
  scalar Decimal
  scalar BigInt
  enum Tier { FREE PAID }
  type Shop {
    id: ID!  slug: String!  motto: String  tags: [String!]!  tier: Tier!  fee: Decimal  visits: BigInt  opens: DateTime
    extra: JSON  address: Address  revised: DateTime!  keeperId: ID  keeper: Keeper  bestId: ID
    items: [Item!]!  plans: [Plan!]!  badges: [Badge!]!
  }
  type Address { city: String! }
  type Keeper { id: ID!  name: String! }
  type Item { id: ID!  name: String!  note: String  price: Float }
  type Plan { tier: Tier!  seats: Int! }
  type Badge { id: ID! }
`;

const children = [
  { of: 'Item', allow: ['CREATE', 'UPDATE', 'REMOVE'] },
  { of: 'Plan', key: ['tier'], allow: ['UPDATE', 'UPSERT', 'REMOVE'] },
  { of: 'Keeper', mode: 'LINK' },
  { of: 'Badge', mode: 'LINK' },
];

export const { ShopPatch, Revised, KeeperPatch } = transform(shopTypes, {
  inputs: {
    ShopPatch: patch('Shop', { omit: ['revised'], children }),
    Revised: patch('Shop', { pick: ['motto', 'revised'], version: 'revised' }),
    KeeperPatch: patch('Keeper'),
  },
}).patches;
