/** What a Prisma schema says of one model. */
export interface Table {
  readonly model: string;
  /** `@@map` and `@@schema`. */
  readonly name: string;
  readonly schema: string | undefined;
  readonly columns: ReadonlyMap<string, Column>;
  /** By relation field, for those whose foreign key is in this table. */
  readonly foreignKeys: ReadonlyMap<string, ForeignKey>;
  /** Every relation field, whichever table has its foreign key. */
  readonly relations: ReadonlyMap<string, RelationField>;
  /** The fields of the keys and foreign keys that `map:` names, by that name. */
  readonly constraints: ReadonlyMap<string, readonly string[]>;
  /** Each `@id` and `@unique`, by the name that a `where` knows it by. */
  readonly uniques: ReadonlyMap<string, readonly string[]>;
}

export interface Column {
  /** `@map`. */
  readonly name: string;
  readonly type: string;
  readonly isList: boolean;
  readonly isOptional: boolean;
  /** Its `@default` as text, where that is one fixed value. */
  readonly literal: string | undefined;
  /** `@default` or `@updatedAt`. */
  readonly isFilled: boolean;
  readonly isUpdatedAt: boolean;
  /** `@default(autoincrement())`. */
  readonly isSerial: boolean;
  /** Of `@db.Timestamp(0)`, `Timestamp` and 0. */
  readonly native: string | undefined;
  readonly precision: number | undefined;
  /** For an enum, how the database spells each value. */
  readonly spellings: ReadonlyMap<string, string> | undefined;
}

export interface RelationField {
  readonly model: string;
  /** Of `@relation("name")`. */
  readonly name: string | undefined;
  readonly isList: boolean;
  readonly isOptional: boolean;
}

interface ForeignKey {
  readonly model: string;
  readonly fields: readonly string[];
  readonly references: readonly string[];
}

/** The text of an attribute that takes one, such as `@map`, where these lines have it. */
type TextOf = (attribute: string, lines: string) => string | undefined;

/** Reads a schema that Prisma has validated. Its client keeps the text, and little else, at run time. */
export function readSchema(source: string): Map<string, Table> {
  // Strings are set aside, so that nothing in them or in a comment reads as syntax.
  const texts: string[] = [];
  const bare = source.replace(/"(?:\\.|[^"\\])*"|\/\/.*|\/\*[\s\S]*?\*\//g, (token) =>
    token.startsWith('"') ? `"${texts.push(token) - 1}"` : ' ',
  );
  const textOf: TextOf = (attribute, lines) => {
    const [, index] = new RegExp(`(?<!@)${attribute}\\s*(?:name\\s*:\\s*)?"(\\d+)"`).exec(lines) ?? [];
    return index && JSON.parse((texts[Number(index)] as string).replaceAll('\t', '\\t'));
  };
  const blocks = Array.from(
    bare.matchAll(/(\w+)\s+([^\s{}]+)\s*\{([^}]*)\}/g),
    ([, kind, name = '', body = '']) => ({ kind, name, lines: linesOf(body) }),
  );
  const enums = new Map<string, Map<string, string>>();
  for (const { kind, name, lines } of blocks) {
    if (kind !== 'enum') continue;
    const values = lines.map((line) => [/^[^\s@]*/.exec(line)?.[0] ?? '', line] as const);
    enums.set(name, new Map(values.map(([value, line]) => [value, textOf('@map\\s*\\(', line) ?? value])));
  }
  const models = blocks.filter(({ kind }) => kind === 'model' || kind === 'view');
  const names = new Set(models.map(({ name }) => name));
  return new Map(models.map(({ name, lines }) => [name, readTable(name, lines, names, enums, textOf)]));
}

/** A line break between parentheses ends no line. */
function linesOf(body: string): string[] {
  let depth = 0;
  const joined = body.replace(/[()\r\n]/g, (mark) => {
    if (mark === '(') depth++;
    else if (mark === ')') depth--;
    else return depth > 0 ? ' ' : '\n';
    return mark;
  });
  return joined.split('\n').map((line) => line.trim());
}

function readTable(
  model: string,
  lines: readonly string[],
  models: ReadonlySet<string>,
  enums: ReadonlyMap<string, ReadonlyMap<string, string>>,
  textOf: TextOf,
): Table {
  const columns = new Map<string, Column>();
  const foreignKeys = new Map<string, ForeignKey>();
  const uniques = new Map<string, readonly string[]>();
  const relations = new Map<string, RelationField>();
  const constraints = new Map<string, readonly string[]>();
  function noteConstraints(line: string, fields: readonly string[]): void {
    for (const part of line.split('@')) {
      const name = /^(id|unique|relation)\b/.test(part) && textOf('\\bmap\\s*:', part);
      if (name) constraints.set(name, fields);
    }
  }
  for (const line of lines) {
    if (/^@@(id|unique)\b/.test(line)) {
      const fields = listOf('', line);
      noteConstraints(line, fields);
      uniques.set(
        fields.length > 1 ? (textOf('\\bname\\s*:', line) ?? fields.join('_')) : `${fields[0]}`,
        fields,
      );
    }
    const [, field, type = '', list, rest = ''] =
      /^([^\s@]+)\s+([^\s@?[(]+)\s*(\[\s*\])?(.*)/.exec(line) ?? [];
    if (!field || type === 'Unsupported' || /@ignore\b/.test(rest)) continue;
    const [isList, isOptional] = [list !== undefined, rest.startsWith('?')];
    if (models.has(type)) {
      const fields = listOf('fields\\s*:', rest);
      const name = textOf('@relation\\s*\\((?:.*,\\s*(?="|name\\b))?', rest);
      relations.set(field, { model: type, name, isList, isOptional });
      noteConstraints(rest, fields);
      if (fields.length > 0)
        foreignKeys.set(field, { model: type, fields, references: listOf('references\\s*:', rest) });
      continue;
    }
    if (/@(id|unique)\b/.test(rest)) uniques.set(field, [field]);
    noteConstraints(rest, [field]);
    const [, native, precision] = /@\w+\.(\w+)(?:\(\s*(\d+))?/.exec(rest) ?? [];
    columns.set(field, {
      name: textOf('@map\\s*\\(', rest) ?? field,
      type,
      isList,
      isOptional,
      literal: textOf('@default\\s*\\(', rest) ?? /@default\s*\(\s*([\w.-]+)\s*[,)]/.exec(rest)?.[1],
      isFilled: /@(default|updatedAt)\b/.test(rest),
      isUpdatedAt: /@updatedAt\b/.test(rest),
      isSerial: /\bautoincrement\s*\(/.test(rest),
      native,
      precision: precision ? Number(precision) : undefined,
      spellings: enums.get(type),
    });
  }
  const all = lines.join('\n');
  const name = textOf('@@map\\s*\\(', all) ?? model;
  return {
    model,
    name,
    schema: textOf('@@schema\\s*\\(', all),
    columns,
    foreignKeys,
    relations,
    constraints,
    uniques,
  };
}

/** The names in `label [a, b(sort: Desc)]`, where one name needs no brackets. */
function listOf(label: string, line: string): string[] {
  const start = label || '(?:\\((?!\\s*\\w+\\s*:)|fields\\s*:)';
  const [, many, one] = new RegExp(`${start}\\s*(?:\\[([^\\]]*)\\]|([^\\s,()]+))`).exec(line) ?? [];
  return (many ?? one ?? '').replace(/\([^)]*\)/g, '').match(/[^\s,]+/g) ?? [];
}
