const NAME = 'NotLoadedFieldError';

/** The server used a field that it had not loaded. This is never the client's fault. */
export class NotLoadedFieldError extends Error {
  override readonly name = NAME;

  constructor(
    message: string,
    /** Where the field is, such as `members[1].email`. */
    readonly path: string,
  ) {
    super(message);
  }

  // A projection's error must be a GraphQLError to reach the client unmasked, and a class has one parent.
  static override [Symbol.hasInstance](value: unknown): value is NotLoadedFieldError {
    return typeof value === 'object' && value !== null && (value as Error).name === NAME;
  }
}
