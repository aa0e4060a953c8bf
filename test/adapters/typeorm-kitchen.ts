import { transform } from 'graphql-patch';

const TREES = {
  Path: 'materialized-path',
  Closure: 'closure-table',
  Nested: 'nested-set',
  Plain: 'adjacency-list',
};
export const trees = Object.keys(TREES);

const LINKS = ['Login.badge', 'Login.badges', 'Recipe.fixed', 'Recipe.main', 'Recipe.tags', 'Step.tag'];

export const { patches } = transform(`
  scalar JSON
  scalar Date
  scalar DateTime
  scalar BigInt
  type Tag { id: ID!  name: String! }
  type Login { email: String  city: String  fee: Float  badge: Tag  badges: [Tag!] }
  type Step { id: ID!  text: String!  tagId: ID  tag: Tag  after: Step }
  type Note { id: ID!  text: String! }
  type Tip { id: ID!  text: String! }
  type Portion { size: String!  unit: String!  grams: Int! }
  type Recipe {
    id: ID!  rev: Int!  editedAt: DateTime!  checkedAt: DateTime!  seenAt: DateTime!  name: String!  password: String  price: Float  views: BigInt
    day: Date  words: [String!]  extra: JSON  deletedAt: DateTime  login: Login  mainId: ID  main: Tag  fixed: Tag  tags: [Tag!]!
    steps: [Step!]!  notes: [Note!]!  tips: [Tip!]!  portions: [Portion!]!
  }
  input Edit @patch(of: "Recipe", omit: ["rev", "editedAt", "checkedAt", "seenAt"], children: [
    ${LINKS.map((field) => `{ of: "Tag", field: "${field}", mode: LINK }`)}
    { of: "Step", field: "Recipe.steps", allow: [CREATE, UPDATE, UPSERT, REMOVE] }
    { of: "Step", field: "Step.after", mode: LINK }
    { of: "Note", allow: [CREATE, UPDATE, REMOVE] }
    { of: "Tip", allow: [CREATE, UPDATE, REMOVE] }
    { of: "Portion", key: ["size", "unit"], allow: [UPSERT, UPDATE, REMOVE] }
  ])
  type Shelf { id: ID!  name: String  jars: [Jar!]!  slots: [Slot!]!  shelves: [Shelf!]! }
  type Jar { id: ID!  name: String!  lid: Lid }
  type Lid { id: ID!  name: String! }
  type Slot { code: String! }
  input Stock @patch(of: "Shelf", children: [
    { of: "Shelf", allow: [UPDATE] }
    { of: "Jar", allow: [CREATE, UPDATE, REMOVE, MOVE] }
    { of: "Lid", allow: [UPDATE] }
    { of: "Slot", key: ["code"], allow: [MOVE] }
  ])
  input Cap @patch(of: "Lid")
  input Retag @patch(of: "Recipe", pick: ["name"]) {
    add: [ID!] @writes(field: "tags", op: ADD)
    drop: [ID!] @writes(field: "tags", op: REMOVE)
  }
  type Place { shelf: Int! }
  type Rating { tag: Tag  place: Place!  stars: Int! }
  input Rate @patch(of: "Rating", children: [{ of: "Tag", mode: LINK }])
  input ByRev @patch(of: "Recipe", pick: ["name", "rev"], version: "rev")
  input ByEditedAt @patch(of: "Recipe", pick: ["name", "editedAt"], version: "editedAt")
  input ByCheckedAt @patch(of: "Recipe", pick: ["name", "checkedAt"], version: "checkedAt")
  input BySeenAt @patch(of: "Recipe", pick: ["name", "seenAt"], version: "seenAt")
  input Relog @patch(of: "Recipe", pick: ["login"], children: [{ of: "Login", pick: ["fee"], mode: REPLACE }])
  input Badge @patch(of: "Recipe", pick: ["login"], children: [{ of: "Tag", field: "Login.badge", allow: [CREATE, UPDATE, REMOVE] }])
  ${trees.map(
    (name) => `
      type ${name} { id: ID!  name: String!  parentId: ID  parent: ${name}  children: [${name}!]! }
      input ${name}Edit @patch(of: "${name}", children: [
        { of: "${name}", field: "${name}.parent", mode: LINK }
        { of: "${name}", field: "${name}.children", allow: [CREATE, UPDATE, REMOVE, MOVE] }
      ])`,
  )}
`);

/** Entities with most of what TypeORM can map. Their listeners call what a test puts in `hooks`. */
function entities(typeorm, type, hooks) {
  const { Column, JoinColumn, JoinTable, ManyToMany, ManyToOne, OneToMany, PrimaryColumn, RelationId } =
    typeorm;
  const time = type === 'postgres' ? 'timestamptz' : 'datetime';
  const id = () => typeorm.PrimaryGeneratedColumn();
  const text = (options) => Column('varchar', options);
  const optional = (columnType, options) => Column(columnType, { nullable: true, ...options });
  const classes = {};
  const to = (name) => () => classes[name];
  const owner = (side, orphanedRowAction) => ManyToOne(to('Recipe'), side, { orphanedRowAction });
  const many = (name) => OneToMany(to(name), 'recipe', { cascade: true });
  function define(name, members, ...decorators) {
    const target = { [name]: class {} }[name];
    classes[name] = target;
    for (const [property, each] of Object.entries(members))
      for (const decorator of [each].flat()) decorator(target.prototype, property);
    for (const event of ['BeforeInsert', 'BeforeUpdate', 'AfterUpdate', 'BeforeRemove']) {
      target.prototype[event] = function () {
        return hooks[`${name} ${event}`]?.(this);
      };
      typeorm[event]()(target.prototype, event);
    }
    for (const decorator of decorators) decorator(target);
  }
  const entity = (name, members, options) =>
    define(name, members, typeorm.Entity(name.toLowerCase(), options));

  entity('Tag', { id: id(), name: text() });
  define('Login', {
    email: optional('varchar'),
    city: optional('varchar'),
    fee: optional('decimal', { precision: 10, scale: 2 }),
    hash: optional('varchar', { select: false }),
    badge: ManyToOne(to('Tag')),
    badges: [ManyToMany(to('Tag')), JoinTable({ name: 'badges' })],
  });
  entity('Recipe', {
    id: id(),
    rev: typeorm.VersionColumn(),
    editedAt: typeorm.UpdateDateColumn(),
    checkedAt: optional(time, type === 'sqljs' ? {} : { precision: 0 }),
    seenAt: optional(time, type === 'mariadb' ? { precision: 3 } : {}),
    deletedAt: typeorm.DeleteDateColumn(),
    name: text({ unique: true }),
    loud: optional('varchar', {
      asExpression: 'upper(name)',
      generatedType: 'STORED',
      insert: false,
      update: false,
    }),
    password: optional('varchar'),
    price: optional('decimal', { precision: 10, scale: 2 }),
    views: optional('bigint'),
    day: optional('date'),
    words: optional('varchar', {
      transformer: { to: (list) => list?.join('|'), from: (all) => all?.split('|') ?? all },
    }),
    extra: optional('simple-json'),
    login: Column(to('Login')),
    mainId: optional('integer'),
    main: [ManyToOne(to('Tag')), JoinColumn({ name: 'mainId' })],
    mainKey: RelationId('main'),
    fixed: ManyToOne(to('Tag'), { persistence: false }),
    tags: [ManyToMany(to('Tag')), JoinTable({ name: 'tags' })],
    tagKeys: RelationId('tags'),
    steps: many('Step'),
    notes: many('Note'),
    tips: many('Tip'),
    portions: many('Portion'),
  });
  entity('Step', {
    id: id(),
    text: text(),
    recipe: owner('steps', 'delete'),
    tagId: optional('integer'),
    tag: [ManyToOne(to('Tag')), JoinColumn({ name: 'tagId' })],
    after: ManyToOne(to('Step')),
    tools: [ManyToMany(to('Tag'), { cascade: ['insert'] }), JoinTable({ name: 'tools' })],
  });
  entity('Note', {
    id: id(),
    text: text(),
    deletedAt: typeorm.DeleteDateColumn(),
    recipe: owner('notes', 'soft-delete'),
  });
  entity(
    'Tip',
    { id: id(), text: text(), recipe: owner('tips', 'nullify') },
    type === 'postgres' ? { schema: 'other' } : {},
  );
  entity('Portion', {
    size: PrimaryColumn('varchar'),
    unit: PrimaryColumn('varchar', {
      transformer: { to: (unit) => unit && `#${unit}`, from: (unit) => unit?.slice(1) },
    }),
    grams: Column('integer'),
    recipe: owner('portions', 'delete'),
  });
  entity('Shelf', {
    id: id(),
    name: optional('varchar'),
    height: optional('smallint'),
    isOpen: optional('boolean'),
    wood: optional('simple-enum', { enum: ['oak', 'ash'] }),
    above: ManyToOne(to('Shelf'), 'shelves'),
    shelves: OneToMany(to('Shelf'), 'above'),
    jars: OneToMany(to('Jar'), 'shelf', { eager: true }),
    slots: OneToMany(to('Slot'), 'shelf'),
  });
  entity('Jar', {
    id: id(),
    name: text(),
    shelf: ManyToOne(to('Shelf'), 'jars', { orphanedRowAction: 'delete' }),
    lid: [typeorm.OneToOne(to('Lid'), 'jar', { eager: true }), JoinColumn()],
  });
  entity('Lid', { id: id(), name: text(), jar: typeorm.OneToOne(to('Jar'), 'lid') });
  entity('Slot', {
    shelfId: PrimaryColumn('integer'),
    code: PrimaryColumn('varchar'),
    shelf: [ManyToOne(to('Shelf'), 'slots'), JoinColumn({ name: 'shelfId' })],
  });
  define('Place', { shelf: PrimaryColumn('integer') });
  entity('Rating', {
    tagId: PrimaryColumn('integer'),
    tag: [ManyToOne(to('Tag')), JoinColumn({ name: 'tagId' })],
    place: Column(to('Place')),
    stars: Column('integer'),
  });
  for (const [name, kind] of Object.entries(TREES)) {
    const parent = ManyToOne(to(name), 'children', { orphanedRowAction: 'delete', onDelete: 'CASCADE' });
    entity(name, {
      id: id(),
      name: text(),
      parentId: optional('integer'),
      parent,
      children: OneToMany(to(name), 'parent', { cascade: true }),
    });
    typeorm.Tree(kind)(classes[name]);
    // As @TreeParent and @TreeChildren do, which take no orphanedRowAction.
    for (const relation of typeorm.getMetadataArgsStorage().filterRelations(classes[name]))
      relation[relation.propertyName === 'parent' ? 'isTreeParent' : 'isTreeChildren'] = true;
  }
  return classes;
}

export async function openKitchen(typeorm, config) {
  const [hooks, log] = [{}, []];
  const classes = entities(typeorm, config.type, hooks);
  const logger = {
    logQuery: (query) => log.push(query),
    logQueryError() {},
    logQuerySlow() {},
    logSchemaBuild() {},
    log() {},
  };
  const { Login, Place, ...tables } = classes;
  const source = await new typeorm.DataSource({
    ...config,
    entities: Object.values(tables),
    logger,
  }).initialize();
  if (config.type === 'postgres') await source.query('create schema other');
  await source.synchronize();
  // This column is coarser than its mapping says.
  if (config.type === 'postgres') await source.query('alter table recipe alter "seenAt" type timestamptz(0)');
  if (config.type === 'mariadb') await source.query('alter table recipe modify seenAt datetime');
  const { manager } = source;
  const names = source.entityMetadatas.map(({ tablePath }) =>
    tablePath
      .split('.')
      .map((name) => source.driver.escape(name))
      .join('.'),
  );
  const make = (name, values) => Object.assign(new classes[name](), values);

  async function empty() {
    if (config.type === 'postgres') return source.query(`truncate ${names} restart identity`);
    const statements =
      config.type === 'sqljs'
        ? [
            'pragma foreign_keys = off',
            ...[...names, 'sqlite_sequence'].map((name) => `delete from ${name}`),
            'pragma foreign_keys = on',
          ]
        : [
            'set foreign_key_checks = 0',
            ...names.map((name) => `truncate ${name}`),
            'set foreign_key_checks = 1',
          ];
    const runner = source.createQueryRunner();
    for (const statement of statements) await runner.query(statement);
    await runner.release();
  }

  async function reset() {
    source.subscribers.length = 0;
    for (const name of Object.keys(hooks)) delete hooks[name];
    await empty();
    const [x, y] = await manager.save(['x', 'y', 'z'].map((name) => make('Tag', { name })));
    const two = (name) => ['a', 'b'].map((text) => make(name, { text }));
    await manager.save(
      make('Recipe', {
        name: 'soup',
        price: 10.5,
        views: '7',
        day: '2020-01-02',
        words: ['hot'],
        extra: { list: [1] },
        seenAt: new Date('2100-01-01T00:00:00Z'),
        checkedAt: new Date('2100-01-01T00:00:00Z'),
        login: make('Login', { email: 'a', city: 'Oslo', hash: 'h', badge: x, badges: [x] }),
        main: x,
        tags: [x, y],
        steps: two('Step'),
        notes: two('Note'),
        tips: two('Tip'),
        portions: [
          make('Portion', { size: 'a_', unit: 'b', grams: 1 }),
          make('Portion', { size: 'c', unit: 'd', grams: 2 }),
        ],
      }),
    );
    await manager.save(make('Recipe', { name: 'cake' }));
  }

  /** Every row of every table, with only whether a timestamp is set. */
  async function dump() {
    const all = {};
    for (const name of names)
      all[name] = (await source.query(`select * from ${name}`))
        .map((row) => JSON.stringify(plain(row)))
        .sort();
    return all;
  }

  return { source, manager, hooks, log, make, reset, dump, close: () => source.destroy() };
}

export function plain(value) {
  return JSON.parse(
    JSON.stringify(value ?? null, (name, each) => (/^(edited|deleted)At$/.test(name) ? Boolean(each) : each)),
  );
}
