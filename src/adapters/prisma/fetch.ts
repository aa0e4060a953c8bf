import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import type { Keys, Place } from '../../runtime/api/adapter.js';
import { distinctBy } from '../saving/work.js';
import { type Client, delegateOf, extensionsOf, omittedFieldsOf } from './client.js';
import { toCondition } from './conditions.js';
import { findEach, inStatements, selecting, textOf, tupleOf, whereAmong } from './identity.js';
import type { Mapping, Relation } from './mapping.js';
import type { Table } from './schema.js';
import { type Among, type Held, newerChildren } from './snapshot.js';
import type { Open } from './transaction.js';

/** One relation of the rows of one model. */
interface Route {
  readonly client: Client;
  readonly mapping: Mapping;
  readonly model: string;
  readonly property: string;
  readonly relation: Relation;
  readonly isList: boolean;
}

/** Loads a relation onto its parents, or with `only` leaves it off them. Gives the children of each. */
export async function fetch(
  { client, mayReadOld }: Open,
  mapping: Mapping,
  parents: readonly Place[],
  property: string,
  only: Keys | undefined,
): Promise<Data[][]> {
  const first = parents[0];
  if (!first) return [];
  const model = mapping.tableOf(first);
  const relation = mapping.relation(first, property) as Relation;
  const isList = mapping.table(model).relations.get(property)?.isList === true;
  const route = { client, mapping, model, property, relation, isList };
  const isDirect =
    isList &&
    relation.holder === 'child' &&
    !omittedFieldsOf(client, relation.model).some((field) => relation.fields.includes(field));
  const fields = isDirect ? relation.references : mapping.keyOf(model);
  const tuples = parents.map(({ entity }) => tupleOf(model, fields, entity));
  const distinct = distinctBy(tuples, textOf);

  // A statement names parents and children, so each gets half of the parameters.
  const above = [...inStatements(mapping, distinct, fields.length * 2)];
  const wanted = only && parseKeys(mapping.table(relation.model), only);
  let below: (Among | undefined)[] = wanted
    ? Array.from(inStatements(mapping, wanted.tuples, wanted.fields.length * 2), (some) => ({
        ...wanted,
        tuples: some,
      }))
    : [undefined];
  // Whole lists cost less than every batch of the one with every batch of the other.
  if (above.length > 1 && below.length > 1) below = [undefined];

  const children = new Map<string, Data[]>();
  for (const batch of above)
    for (const keys of below) {
      const among = { fields, tuples: batch };
      const newer = mayReadOld
        ? await newerChildren(client, mapping, [model, property], relation, among, keys)
        : undefined;
      for (const [parent, child] of newer ??
        (await (isDirect ? byForeignKey : throughParents)(route, among, keys)))
        addTo(children, parent, child);
    }
  const found = tuples.map((tuple) => [...(children.get(textOf(tuple)) ?? [])]);
  if (!only)
    for (const [index, { entity }] of parents.entries())
      (entity as Data)[property] = isList ? found[index] : (found[index]?.[0] ?? null);
  return found;
}

/** The keys that a row could have, each once. `undefined` where they are no columns, and so narrow nothing. */
function parseKeys({ columns }: Table, { properties, values }: Keys): Among | undefined {
  const key = properties.flatMap((property) => columns.get(property) ?? []);
  if (key.length === 0 || key.length < properties.length) return undefined;
  const tuples = values
    .map((tuple) => key.map((column, at) => toCondition(column, tuple[at] ?? null)))
    .filter((tuple) => tuple.every((value) => value != null));
  return { fields: properties, tuples: distinctBy(tuples, textOf) };
}

function listArguments({ mapping, relation }: Route, ...conditions: (Among | undefined)[]): Data {
  return {
    where: { AND: conditions.flatMap((each) => (each ? [whereAmong(each.fields, each.tuples)] : [])) },
    orderBy: mapping.keyOf(relation.model).map((field) => ({ [field]: 'asc' })),
  };
}

async function byForeignKey(route: Route, { tuples }: Among, keys: Among | undefined): Promise<Held[]> {
  const { model, fields } = route.relation;
  const rows = await delegateOf(route.client, model).findMany(listArguments(route, { fields, tuples }, keys));
  return rows.map((row) => [textOf(tupleOf(model, fields, row)), row]);
}

/** As `include` reads it. A to-one relation is never hidden, or clearing it would pass for no change. */
async function throughParents(
  route: Route,
  { fields, tuples }: Among,
  keys: Among | undefined,
): Promise<Held[]> {
  const { client, mapping, model, property, relation, isList } = route;
  const parents = await delegateOf(client, model).findMany({
    where: whereAmong(fields, tuples),
    select: { ...selecting(fields), [property]: isList ? listArguments(route, keys) : true },
  });
  const held = parents.flatMap((parent) => {
    const text = textOf(tupleOf(model, fields, parent));
    return [parent[property] ?? []].flat().map((child): Held => [text, child as Data]);
  });
  if (!isList || extensionsOf(client, relation.model, 'findMany').length === 0) return held;
  // Query extensions do not see what is included.
  const key = mapping.keyOf(relation.model);
  const shown = await findEach(client, mapping, {
    model: relation.model,
    fields: key,
    tuples: held.map(([, child]) => tupleOf(relation.model, key, child)),
  });
  return held.flatMap(([parent], index): Held[] => (shown[index] ? [[parent, shown[index]]] : []));
}
