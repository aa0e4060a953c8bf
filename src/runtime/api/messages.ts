/** The same words whether it belongs to another parent or does not exist, in memory or in the store. */
export function notFound(type: string): string {
  return `No ${type} with this key was found here.`;
}

export function versionConflict(type: string): string {
  return `This ${type} has changed since you read it. Read it again, then retry.`;
}

export function editedTwice(type: string): string {
  return `Another part of the input changes this same ${type}. Change it in one place.`;
}

export function notLinked(type: string, by: string): string {
  return `No ${type} with this ${by} was found.`;
}
