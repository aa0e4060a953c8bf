import { PatchError } from 'graphql-patch';

function summarize(error) {
  if (!(error instanceof PatchError)) throw error;
  return error.issues.map(({ code, path }) => `${code} ${path.join('.')}`.trim());
}

/** The issues of the PatchError that `run` throws, as `CODE path.to.field`. */
export function issuesOf(run) {
  try {
    run();
  } catch (error) {
    return summarize(error);
  }
  throw new Error('Expected a PatchError.');
}

export function issuesOfAsync(promise) {
  return promise.then(() => Promise.reject(new Error('Expected a PatchError.')), summarize);
}

export function thrownBy(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error('Expected an error.');
}

export function deepFreeze(value) {
  if (typeof value === 'object' && value !== null && !Object.isFrozen(value)) {
    for (const each of Object.values(Object.freeze(value))) deepFreeze(each);
  }
  return value;
}
