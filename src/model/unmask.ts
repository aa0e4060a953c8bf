/**
 * Lets an error with a name of its own through Envelop's masking, which passes only the name "GraphQLError".
 * Code that catches the error may test its own name, so the name changes only once an executor takes it:
 * `locatedError` reads `positions`, which nothing else has a use for on an error that has no place yet.
 */
export function unmask(error: Error & { readonly positions: unknown }): void {
  let { positions } = error;
  Object.defineProperty(error, 'positions', {
    get() {
      Reflect.set(error, 'name', 'GraphQLError');
      return positions;
    },
    set(value: unknown) {
      positions = value;
    },
  });
}
