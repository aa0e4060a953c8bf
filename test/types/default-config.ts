import type { GraphQLSchema } from 'graphql';
import { complete, isLoaded, projection } from 'graphql-patch';
import { type LineEntity, type OrderEntity, same, type UserEntity } from './entities.js';
import {
  type LinePatchChecked,
  type Order_Patch,
  type Order_PatchChecked,
  patches,
  type Resolvers,
  Status,
  type User,
  type UserPatch,
} from './generated.js';

declare const order: OrderEntity;
declare const user: UserEntity;
declare const input: Order_Patch;
const patch = patches.order_patch;

export const resolvers: Resolvers = {
  Mutation: {
    update(_, args) {
      patch.apply(order, args.input);
      return patch.create(args.input);
    },
  },
};

// Checked drops exactly the nulls that check refuses.
const checked = patch.check(input);
same<typeof checked, Order_PatchChecked>(true);
same<typeof checked.id, string>(true);
same<typeof checked.title, string | undefined>(true);
same<typeof checked.note, string | null | undefined>(true);
same<typeof checked.version, number | null | undefined>(true);
same<typeof checked.due, Date | null | undefined>(true);
same<typeof checked.status, Status | undefined>(true);
same<typeof checked.lines, LinePatchChecked[] | undefined>(true);
same<typeof checked.buyer, string | null | undefined>(true);
same<LinePatchChecked['id'], string | null | undefined>(true);
same<LinePatchChecked['count'], number | undefined>(true);
same<NonNullable<typeof checked.address>, { city?: string; floor?: number | null }>(true);
same<NonNullable<NonNullable<typeof checked.payment>['card']>, { number?: string }>(true);
checked satisfies Order_Patch;

// Results follow the mappers.
const copy = patch.applyToCopy(order, checked);
same<typeof copy, OrderEntity>(true);
const created = patch.createAsync({ id: '1', status: Status.Open });
same<typeof created, Promise<OrderEntity>>(true);
patches.UserPatch.apply(user, { name: 'Ann' });

// @ts-expect-error The required key is missing.
patch.apply(order, { title: 'x' });
// @ts-expect-error There is no such field.
patch.apply(order, { id: '1', titel: 'x' });
// @ts-expect-error A nested field has the wrong type.
patch.apply(order, { id: '1', lines: [{ count: '1' }] });
// @ts-expect-error A union takes one branch.
patch.check({ id: '1', payment: { card: {}, bank: {} } });
// @ts-expect-error It is the input of another patch.
patch.apply(order, {} as UserPatch);
// @ts-expect-error There is no such patch.
patches.Nothing.check({});

type With<Changes> = Omit<OrderEntity, keyof Changes> & Changes;
patch.apply(
  {} as With<{ title: string | number; tags: readonly string[]; lines: Set<LineEntity>; status: string }>,
  input,
);

// @ts-expect-error It is another entity.
patch.apply(user, input);
// @ts-expect-error The key is under its @property.
patch.apply({} as Omit<OrderEntity, '_id'> & { id: number }, input);
// @ts-expect-error It cannot hold a string.
patch.apply({} as With<{ title: number }>, input);
// @ts-expect-error It cannot hold null.
patch.plan({} as With<{ note: string }>, input);
// @ts-expect-error It cannot hold every status.
patch.save({} as With<{ status: 'OPEN' }>, input);
// @ts-expect-error It cannot hold a Date.
patch.applyAsync({} as With<{ due: string | null }>, input);
// @ts-expect-error The value cannot be cleared.
patch.apply({} as With<{ address: { city: string; floor: number | null } }>, input);
// @ts-expect-error A field of the value cannot hold null.
patch.apply({} as With<{ address: { city: string; floor: number } | null }>, input);
type BadLine = { id: number; count: number; parts: { id: number; count: string; parts: [] }[] };
// @ts-expect-error Two levels down, a count cannot hold a number.
patch.apply({} as With<{ lines: BadLine[] }>, input);
// @ts-expect-error A member cannot hold its field.
patch.apply({} as With<{ payment: { __typename: 'Card'; number: number } | null }>, input);
// @ts-expect-error A link holds the entity, not its key.
patch.apply({} as With<{ buyer: number | null }>, input);

patch.with({
  create: { Line: () => ({ id: 1 }) },
  load: { User: async (ids) => ids.map(() => user) },
  authorize: (change) => change.op !== 'remove',
});
// @ts-expect-error The schema has no such type.
patch.with({ create: { Lien: () => ({}) } });
// @ts-expect-error The loader gives other entities.
patch.with({ load: { User: () => [order] } });
// @ts-expect-error There is no such option.
patch.with({ authorise: () => true });

// A where holds equalities by the entity's properties, and a key may be a GraphQL string.
const updated = patch.update(
  { _id: '1', buyer: user.id, note: null, status: 'OPEN', due: new Date() },
  input,
);
same<typeof updated, Promise<OrderEntity>>(true);
patch.update({ _id: 1 }, checked);
declare const maybe: { readonly id?: string };
// @ts-expect-error It would match every row.
patch.update({}, input);
// @ts-expect-error The key is under its @property.
patch.update({ id: '1' }, input);
// @ts-expect-error One of the properties is unknown.
patch.update({ _id: 1, titel: 'x' }, input);
// @ts-expect-error The value may be undefined.
patch.update({ _id: maybe.id }, input);
// @ts-expect-error The condition may be absent.
patches.UserPatch.update(maybe, {});
// @ts-expect-error It is an operator.
patch.update({ _id: { $gt: 1 } }, input);
// @ts-expect-error It is a list of values.
patch.update({ _id: [1] }, input);
// @ts-expect-error The property is a list.
patch.update({ lines: 1 }, input);
// @ts-expect-error There is no such status.
patch.update({ status: 'DONE' }, input);
// @ts-expect-error A title is never null.
patch.update({ title: null }, input);
// @ts-expect-error It is the input of another patch.
patch.update({ _id: 1 }, {} as UserPatch);

// The server may set what no input carries.
patches.UserPatch.update({ id: 1 }, {}, { set: { passwordHash: 'x', name: undefined } });
patch.with({ set: { buyer: user, note: null } });
// @ts-expect-error The property cannot hold a number.
patches.UserPatch.save(user, {}, { set: { passwordHash: 1 } });
// @ts-expect-error A relation is set to the entity, not its key.
patch.with({ set: { buyer: 1 } });

// Drafts may lack required fields, and a client's query result may lack any.
patch.create(patch.merge([{ title: 'x' }, { address: { city: 'Oslo' } }, input]));
// @ts-expect-error A draft has the wrong type.
patch.merge([{ title: 1 }]);
const form = patch.toInput(order);
same<typeof form, Order_PatchChecked>(true);
patch.apply(order, patch.diff(order, { ...order, title: 'x' }));
declare const cached: Pick<User, '__typename' | 'name'>;
patches.UserPatch.diff(cached, { ...cached, name: 'x' });
// @ts-expect-error It is another entity.
patches.UserPatch.toInput({} as { name: number });

// A projection reads as the type that it is given.
declare const schema: GraphQLSchema;
const projected = projection<User>(schema, 'User', { name: 'Ann' });
same<typeof projected.name, string>(true);
const completed = complete(projected);
same<typeof completed, User>(true);
// @ts-expect-error A User has no such field.
isLoaded(projected, 'email');
