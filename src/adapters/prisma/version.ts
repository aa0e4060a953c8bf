import * as runtime from '@prisma/client/runtime/client';

// Prisma 6 has no DbNull here, and a named import would fail before `checkVersion` could say why.
export const { DbNull, Decimal } = runtime;

export function checkVersion(): void {
  if (DbNull === undefined)
    throw new TypeError(
      'prismaAdapter needs Prisma 7 or later, but this one is older. Upgrade @prisma/client.',
    );
}
