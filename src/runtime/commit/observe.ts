import { type Data, isData, isDate, isPlainData } from '../../model/data.js';
import { isLoadedAs } from '../entity/loaded.js';
import { findMember } from '../entity/members.js';
import { given, readProperty, stored } from '../entity/properties.js';
import type { Plan } from '../plan/plan.js';
import type { Field, Input } from '../prepare/input.js';

/** What a plan and its hooks go by. */
export interface Observation {
  /** The entities that were looked into. */
  readonly entities: readonly object[];
  hasChanged(): boolean;
}

export function observe(plan: Plan): Observation {
  const { facts, entities } = new Grounds(plan);
  return {
    entities: [...entities],
    hasChanged() {
      const now = new Grounds(plan).facts;
      if (now.length !== facts.length) return true;
      if (now.every((fact, index) => Object.is(fact, facts[index]))) return false;
      // A getter that builds its value gives another object on every read. Its contents are facts of their own.
      const again = new Grounds(plan).facts;
      return now.some((fact, index) => !Object.is(fact, facts[index]) && Object.is(fact, again[index]));
    },
  };
}

/**
 * Lists all that the plan read, in an order that only depends on what it finds. A validator may look at
 * any field, of any child that is loaded, so with one the list has those too.
 */
class Grounds {
  readonly facts: unknown[] = [];
  readonly entities = new Set<object>();
  private readonly opened = new Set<object>();
  private readonly queue: (() => void)[] = [];

  constructor(private readonly plan: Plan) {
    for (const target of plan.reached ?? []) {
      const { entity, input, value } = target;
      const isRead = (field: Field): boolean =>
        Boolean(plan.options.validate) || given(value, field) !== undefined;
      this.entities.add(entity);
      this.opened.add(entity);
      this.object(entity, input, input.fields.filter(isRead), (field) => plan.read(target, field));
    }
    for (const look of this.queue) look();
  }

  private object(
    object: Data,
    input: Input,
    fields: readonly Field[],
    read: (field: Field) => unknown,
  ): void {
    // Hooks read what the input does not name, such as an owner, and a copy of a value carries it along.
    for (const name of Object.keys(object))
      this.facts.push(Object.getOwnPropertyDescriptor(object, name)?.value);
    if (input.version) this.json(read(input.version));
    for (const field of [...input.key, ...fields]) this.field(field, read(field));
  }

  private field(field: Field, value: unknown): void {
    if (field.kind !== 'child' && field.kind !== 'link') {
      this.json(value);
      return;
    }
    this.facts.push(value);
    if (Array.isArray(value)) for (const each of value) this.field(field, each);
    else if (field.kind === 'child' && isLoadedAs(field.input, value)) this.child(field.input, value);
  }

  private child(union: Input, child: Data): void {
    const { options } = this.plan;
    const member = findMember(union, child, options);
    const input = member?.input;
    this.facts.push(member);
    if (!input) return;
    if (member.isEntity && !options.validate) {
      for (const part of input.key) this.json(stored(child, part));
      return;
    }
    if (member.isEntity) this.entities.add(child);
    this.open(child, () => this.object(child, input, input.fields, (field) => stored(child, field)));
  }

  private json(value: unknown): void {
    this.facts.push(value);
    if (typeof value !== 'object' || value === null) return;
    if (isDate(value)) this.facts.push(value.getTime());
    else if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
      this.open(value, () => {
        for (const each of value) this.json(each);
      });
    } else if (isData(value) && !ArrayBuffer.isView(value)) {
      // An instance is looked at one level deep, as it may lead to a whole ORM.
      this.open(value, () => {
        for (const name of Object.keys(value)) {
          this.facts.push(name);
          if (isPlainData(value)) this.json(readProperty(value, name));
          else this.facts.push(readProperty(value, name));
        }
      });
    }
  }

  /** A queue stands in for recursion, as what is stored may be deep or cyclic. */
  private open(object: object, look: () => void): void {
    if (this.opened.has(object) || this.opened.size >= MAX_OBJECTS) return;
    this.opened.add(object);
    this.queue.push(look);
  }
}

/** Getters can build objects without end. */
const MAX_OBJECTS = 1_000_000;
