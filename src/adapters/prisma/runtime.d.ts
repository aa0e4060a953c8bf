// Prisma is too large for the root install, and this is all that we take from it.
declare module '@prisma/client/runtime/client' {
  export const DbNull: unknown;
  export class Decimal {
    constructor(value: unknown);
  }
}
