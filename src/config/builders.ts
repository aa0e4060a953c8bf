import type { CommonConfig, InputConfig, PatchConfig } from './options.js';

/**
 * `@patch`: an update input, with every field optional.
 * @example transform(sdl, { inputs: { UserPatch: patch('User', { required: ['id'] }) } })
 */
export function patch(of: string, config?: PatchConfig): InputConfig {
  return { kind: 'patch', of, ...config };
}

/** `@pick`: only these fields. */
export function pick(of: string, fields: readonly string[], config?: CommonConfig): InputConfig {
  return { kind: 'pick', of, fields, ...config };
}

/** `@omit`: all but these fields. */
export function omit(of: string, fields: readonly string[], config?: CommonConfig): InputConfig {
  return { kind: 'omit', of, fields, ...config };
}

/** `@partial`: these fields, or all, become optional. */
export function partial(of: string, fields?: readonly string[], config?: CommonConfig): InputConfig {
  return { kind: 'partial', of, ...(fields && { fields }), ...config };
}

/** `@required`: these fields, or all, become non-null. */
export function required(of: string, fields?: readonly string[], config?: CommonConfig): InputConfig {
  return { kind: 'required', of, ...(fields && { fields }), ...config };
}
