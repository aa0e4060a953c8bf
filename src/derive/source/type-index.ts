import {
  type DefinitionNode,
  type InputValueDefinitionNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type TypeDefinitionNode,
  type TypeExtensionNode,
} from 'graphql';
import type { FieldConfig } from '../../config/options.js';
import { addTo } from '../../model/add-to.js';
import { ACCESS_GUARDS, type Federation, FIELD_GUARDS } from './federation.js';
import { BUILT_IN_SCALARS, type SourceField, type SourceType } from './source-type.js';
import { listLevels, namedType } from './type-nodes.js';

const KINDS: Record<string, SourceType['kind']> = {
  [Kind.OBJECT_TYPE_DEFINITION]: 'object',
  [Kind.OBJECT_TYPE_EXTENSION]: 'object',
  [Kind.INPUT_OBJECT_TYPE_DEFINITION]: 'input',
  [Kind.INPUT_OBJECT_TYPE_EXTENSION]: 'input',
  [Kind.UNION_TYPE_DEFINITION]: 'union',
  [Kind.UNION_TYPE_EXTENSION]: 'union',
  [Kind.INTERFACE_TYPE_DEFINITION]: 'interface',
  [Kind.INTERFACE_TYPE_EXTENSION]: 'interface',
  [Kind.ENUM_TYPE_DEFINITION]: 'enum',
  [Kind.ENUM_TYPE_EXTENSION]: 'enum',
};

const EXTERNAL = ['external'];
const NO_FIELDS: readonly SourceField[] = [];

/** Where a field is written. */
interface Surroundings {
  readonly owner: SourceType;
  /** Those of its owner that have marks to hand down. */
  readonly interfaces: readonly SourceType[];
  /** `@external` on a definition stands for it on each field there. */
  readonly outerGuard: string | undefined;
}

/** The hand-written types of a document, indexed in one pass. Fields are indexed on first use. */
export class TypeIndex {
  readonly byName = new Map<string, SourceType>();
  readonly rootTypes = new Set<string>();
  /** The directives that are declared valid on input fields. */
  readonly inputFieldDirectives = new Set(['deprecated']);

  constructor(
    definitions: readonly DefinitionNode[],
    declared: ReadonlySet<string>,
    private readonly marks: ReadonlyMap<string, FieldConfig>,
    readonly federation: Federation,
  ) {
    for (const name of BUILT_IN_SCALARS) this.entry(name, 'scalar');
    for (const node of definitions) {
      if (isTypeDefinitionNode(node) || isTypeExtensionNode(node)) {
        if (kindOf(node) !== 'input' || !declared.has(node.name.value)) this.add(node);
      } else if (node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION) {
        for (const { type } of node.operationTypes ?? []) this.rootTypes.add(type.name.value);
      } else if (node.kind === Kind.DIRECTIVE_DEFINITION) {
        if (node.locations.some(({ value }) => value === 'INPUT_FIELD_DEFINITION')) {
          this.inputFieldDirectives.add(node.name.value);
        }
      }
    }
    if (!definitions.some((node) => node.kind === Kind.SCHEMA_DEFINITION)) {
      for (const name of ['Query', 'Mutation', 'Subscription']) this.rootTypes.add(name);
    }
    for (const type of this.byName.values()) this.link(type);
    for (const type of this.byName.values()) {
      if (type.members.length === 0) continue;
      // Sorted, so that moving a definition changes no derived type.
      if (type.kind === 'interface') type.members.sort();
      const members = this.membersOf(type);
      if (members.every(({ guard }) => guard)) type.guard ??= members[0]?.guard;
    }
  }

  get(name: string): SourceType | undefined {
    return this.byName.get(name);
  }

  /** A type's fields, in order. */
  listOf(type: SourceType): readonly SourceField[] {
    if (type.fields) return type.fields;
    const interfaces = this.existing(type.interfaces).filter(
      (parent) => parent.kind === 'interface' && this.hasMarks(parent),
    );
    const fields: SourceField[] = [];
    for (const definition of type.nodes) {
      if (!('fields' in definition)) continue;
      const outerGuard = this.federation.find(definition.directives, EXTERNAL);
      const surroundings = { owner: type, interfaces, outerGuard };
      for (const node of definition.fields ?? []) fields.push(this.readField(node, surroundings));
    }
    type.fields = fields;
    return fields;
  }

  /** The other fields of its type that are stored under the same property. */
  aliasesOf(field: SourceField): readonly SourceField[] {
    if (this.marks.size === 0) return NO_FIELDS;
    const { owner } = field;
    if (!owner.fieldsByProperty) {
      owner.fieldsByProperty = new Map();
      for (const each of this.listOf(owner)) addTo(owner.fieldsByProperty, each.property, each);
    }
    return (
      owner.fieldsByProperty.get(field.property)?.filter((other) => other.name !== field.name) ?? NO_FIELDS
    );
  }

  /** A type's fields by name, which most types are never asked for. */
  fieldsOf(type: SourceType): ReadonlyMap<string, SourceField> {
    type.fieldsByName ??= byName(this.listOf(type));
    return type.fieldsByName;
  }

  /** The field at `Type.field`. */
  fieldAt(coordinate: string): SourceField | undefined {
    const [owner = '', name = '', rest] = coordinate.split('.');
    const type = this.get(owner);
    return type && rest === undefined ? this.fieldsOf(type).get(name) : undefined;
  }

  /** The fields of a hand-written input, as they are written. */
  inputFieldsOf(type: SourceType): InputValueDefinitionNode[] {
    return this.listOf(type).flatMap(({ node }) => (node.kind === Kind.INPUT_VALUE_DEFINITION ? [node] : []));
  }

  membersOf(type: SourceType): SourceType[] {
    return this.existing(type.members);
  }

  private hasMarks(type: SourceType): boolean {
    type.hasMarks ??= this.listOf(type).some(
      ({ name, property, readonly, computed, guard }) => readonly || computed || guard || property !== name,
    );
    return type.hasMarks;
  }

  private existing(names: readonly string[]): SourceType[] {
    const types = names.map((name) => this.get(name));
    return types.includes(undefined) ? types.filter((type) => type !== undefined) : (types as SourceType[]);
  }

  private entry(name: string, kind: SourceType['kind']): SourceType {
    let type = this.byName.get(name);
    if (!type) {
      type = {
        name,
        kind,
        nodes: [],
        interfaces: [],
        members: [],
        guard: undefined,
        fields: undefined,
        fieldsByName: undefined,
        fieldsByProperty: undefined,
        defaultKey: undefined,
        hasMarks: undefined,
      };
      this.byName.set(name, type);
    }
    return type;
  }

  private add(node: TypeDefinitionNode | TypeExtensionNode): void {
    const { nodes } = this.entry(node.name.value, kindOf(node));
    nodes.splice(
      isTypeDefinitionNode(node) ? nodes.findLastIndex(isTypeDefinitionNode) + 1 : nodes.length,
      0,
      node,
    );
  }

  private link(type: SourceType): void {
    for (const node of type.nodes) {
      type.guard ??= this.federation.find(node.directives, ACCESS_GUARDS);
      if ('types' in node) for (const { name } of node.types ?? []) type.members.push(name.value);
      if (type.kind !== 'object' || !('interfaces' in node)) continue;
      for (const { name } of node.interfaces ?? []) {
        type.interfaces.push(name.value);
        this.get(name.value)?.members.push(type.name);
      }
    }
  }

  private readField(node: SourceField['node'], { owner, interfaces, outerGuard }: Surroundings): SourceField {
    const name = node.name.value;
    const marks = this.marks.size > 0 ? this.marks.get(`${owner.name}.${name}`) : undefined;
    let readonly = marks?.readonly ?? false;
    let computed = marks?.computed ?? false;
    let property = marks?.property ?? name;
    let guard = this.federation.find(node.directives, FIELD_GUARDS) ?? outerGuard;
    // A mark on an interface's field holds for every type that implements it.
    for (const parent of interfaces) {
      const inherited = this.fieldsOf(parent).get(name);
      if (!inherited) continue;
      readonly ||= inherited.readonly;
      computed ||= inherited.computed;
      guard ??= inherited.guard;
      if (property === name) property = inherited.property;
    }
    const type = namedType(node.type);
    const target = this.get(type);
    return {
      name,
      owner,
      node,
      type,
      target,
      listDepth: listLevels(node.type).length,
      nonNull: node.type.kind === Kind.NON_NULL_TYPE,
      hasArguments: node.kind === Kind.FIELD_DEFINITION && (node.arguments?.length ?? 0) > 0,
      property,
      readonly,
      computed,
      guard: guard ?? target?.guard,
    };
  }
}

export function kindOf(node: TypeDefinitionNode | TypeExtensionNode): SourceType['kind'] {
  return KINDS[node.kind] ?? 'scalar';
}

function byName(fields: readonly SourceField[]): Map<string, SourceField> {
  return new Map(fields.map((field) => [field.name, field]));
}

/** Whether an entity holds this field, as opposed to a resolver working it out. */
export function isStored(field: SourceField, types: TypeIndex): boolean {
  if (field.computed || field.hasArguments || types.rootTypes.has(field.type)) return false;
  return field.guard !== 'external' && field.guard !== 'requires' && !field.name.startsWith('__');
}
