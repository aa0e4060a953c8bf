export class LineEntity {
  id!: number;
  count!: number;
  parts!: LineEntity[];
}

export interface UserEntity {
  id: number;
  name: string;
  passwordHash: string;
}

export interface OrderEntity {
  _id: number;
  version: number;
  title: string;
  note: string | null;
  due?: Date | null;
  extra: unknown;
  status: 'OPEN' | 'CLOSED';
  tags: string[];
  address: { city: string; floor: number | null } | null;
  lines: LineEntity[];
  buyer: UserEntity | null;
  payment: { __typename: 'Card'; number: string } | { __typename: 'Bank'; iban: string } | null;
}

export type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
export declare function same<A, B>(isEqual: Equal<A, B>): void;
