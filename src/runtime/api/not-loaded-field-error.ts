import { brand } from '../../model/brand.js';

/** The server used a field that it had not loaded. This is never the client's fault. */
export class NotLoadedFieldError extends Error {
  static {
    brand(NotLoadedFieldError, 'NotLoadedFieldError');
  }

  override readonly name = 'NotLoadedFieldError';

  constructor(
    message: string,
    /** Where the field is, such as `members[1].email`. */
    readonly path: string,
  ) {
    super(message);
  }
}
