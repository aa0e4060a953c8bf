import { transform } from 'graphql-patch';
import { typeOrmAdapter } from 'graphql-patch/typeorm';
import {
  BeforeInsert,
  BeforeUpdate,
  Column,
  DataSource,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  UpdateDateColumn,
} from 'typeorm';
import { expect, onTestFinished, test } from 'vitest';

class PostRow {
  setSlug() {
    this.slug = this.title.toLowerCase();
  }
}
class CommentRow {}

function decorate(target, members) {
  for (const [name, decorators] of Object.entries(members))
    for (const decorator of decorators) decorator(target.prototype, name);
  Entity()(target);
}
decorate(PostRow, {
  id: [PrimaryGeneratedColumn()],
  title: [Column('text', { unique: true })],
  slug: [Column('text')],
  updatedAt: [UpdateDateColumn()],
  parentId: [Column('integer', { nullable: true })],
  parent: [ManyToOne(() => PostRow), JoinColumn({ name: 'parentId' })],
  comments: [OneToMany(() => CommentRow, 'post')],
  setSlug: [BeforeInsert(), BeforeUpdate()],
});
decorate(CommentRow, {
  id: [PrimaryGeneratedColumn()],
  text: [Column('text')],
  deletedAt: [DeleteDateColumn()],
  post: [ManyToOne(() => PostRow, 'comments', { orphanedRowAction: 'soft-delete' })],
});

const { PostPatch } = transform(`
  type Post { id: ID!  title: String!  slug: String! @readonly  parent: Post  comments: [Comment!]! }
  type Comment { id: ID!  text: String! }
  input PostPatch @patch(of: "Post", children: [{ of: "Post", mode: LINK }, { of: "Comment", allow: [CREATE, REMOVE] }])`).patches;

test("follows TypeORM's listeners, dates, mirrored keys and soft deletes, on classes with other names", async () => {
  const source = await new DataSource({
    type: 'sqljs',
    entities: [PostRow, CommentRow],
    synchronize: true,
  }).initialize();
  onTestFinished(() => source.destroy());
  await expect(
    PostPatch.saveNew({ title: 'x' }, { adapter: typeOrmAdapter(source.manager) }),
  ).rejects.toThrow('TypeORM has no entity named Post.');
  const posts = PostPatch.with({ adapter: typeOrmAdapter(source.manager, { entities: { Post: PostRow } }) });

  await posts.saveNew({ title: 'Taken' });
  const post = await posts.saveNew({ title: 'First', comments: [{ text: 'Hi' }] });
  await source.query("update post_row set updatedAt = '2000-01-01 00:00:00'");
  post.updatedAt = new Date(0);
  await posts.save(post, { title: 'Second', parent: '1', comments: [{ id: '1', _remove: true }] });
  await expect(posts.save(post, { title: 'Taken', parent: null })).rejects.toThrow(/unique/i);

  expect(post).toMatchObject({
    title: 'Second',
    slug: 'second',
    parentId: 1,
    parent: { id: 1 },
    comments: [],
  });
  expect(post.updatedAt.getFullYear()).toBeGreaterThan(2000);
  expect(await source.query('select slug, parentId from post_row order by id')).toEqual([
    { slug: 'taken', parentId: null },
    { slug: 'second', parentId: 1 },
  ]);
  expect(await source.query('select postId from comment_row where deletedAt is not null')).toEqual([
    { postId: 2 },
  ]);
});
