import { type InputValueDefinitionNode, print } from 'graphql';
import { fieldDefinition } from '../emit/to-definition.js';
import { becomesOneOf, isOneOfInput } from '../source/source-type.js';
import { listLevels, namedType } from '../source/type-nodes.js';
import type { Context, DraftInput } from './draft-input.js';

/** Gives every published draft its name, and knows which drafts share one. */
export class InputNames {
  /** The first of each list is the one that is printed. */
  readonly drafts = new Map<string, DraftInput[]>();
  /** Drafts that are published as a hand-written input: one that a body names, or their unchanged source. */
  readonly reused: DraftInput[] = [];

  constructor(private readonly context: Context) {}

  /** Names one round's drafts, whose children are among them or were named before. */
  assign(drafts: readonly DraftInput[]): void {
    const assumedSame = new Set<DraftInput>();
    for (const draft of drafts) {
      if (draft.request.handWritten) continue;
      const twin = this.twinName(draft);
      draft.name ||= draft.request.config?.name?.value ?? twin ?? this.standardName(draft);
      if (draft.name === twin && !draft.request.config?.name) assumedSame.add(draft);
    }
    // Types in a cycle have the same shape if nothing shows otherwise, so assume it and retract.
    for (let size = -1; size !== assumedSame.size; ) {
      size = assumedSame.size;
      for (const draft of assumedSame) {
        if (this.shapeOf(draft) === this.twinShape(draft)) continue;
        draft.name = this.standardName(draft);
        assumedSame.delete(draft);
      }
    }
    for (const draft of drafts) {
      if (draft.request.handWritten || (assumedSame.has(draft) && !draft.isTouched)) this.reused.push(draft);
      else this.register(draft);
    }
  }

  /** Reports each name that two shapes, or a derived and a hand-written type, would share. */
  checkCollisions(): void {
    const { types, earlier, problems } = this.context;
    for (const [name, drafts] of this.drafts) {
      if (drafts.length === 1 && !types.get(name) && !earlier.definitions.has(name)) continue;
      const [first, ...others] = drafts;
      const published = earlier.definitions.get(name);
      if (published) {
        for (const draft of drafts) this.checkUnchanged(draft, published.fields ?? []);
        continue;
      }
      // A declared name that is taken was reported when it was read.
      if (!first || (first.request.isRoot && types.get(name))) continue;
      const shape = others.length > 0 && this.shapeOf(first);
      const rival = others.find((other) => this.shapeOf(other) !== shape);
      const culprit = types.get(name) ? first : rival;
      if (!culprit) continue;
      const { spec, place } = culprit.request;
      const type = culprit.source.name;
      const holder = types.get(name)
        ? 'a hand-written type has that name'
        : `${first.request.spec.name} needs that name for another shape`;
      const message = `${spec.name} derives ${name} from ${type}, but ${holder}. Give it its own with children: [{ of: "${type}", name: "…" }] (with field, if it is for one field), reuse a declared input with use, or change suffixes.`;
      problems.add('NAME_COLLISION', message, place);
    }
  }

  /** An input of an earlier pass stays as clients know it, so it serves only a draft with the same fields. */
  private checkUnchanged(draft: DraftInput, published: readonly InputValueDefinitionNode[]): void {
    const { types, problems } = this.context;
    // Building a schema may reorder fields and respell their defaults, so those are not compared.
    const outline = (fields: readonly InputValueDefinitionNode[]): string =>
      fields
        .map(({ name, type }) => `${name.value} ${print(type)}`)
        .sort()
        .join();
    if (outline(published) === outline(draft.fields.map((field) => fieldDefinition(field, types)))) return;
    const { spec, place } = draft.request;
    const message = `${spec.name} derives ${draft.name} from ${draft.source.name}, but an earlier pass gave that name to another shape. Declare all inputs in one pass, or give this one another name.`;
    problems.add('NAME_COLLISION', message, place);
  }

  private register(draft: DraftInput): void {
    const sharing = this.drafts.get(draft.name);
    if (!sharing) this.drafts.set(draft.name, [draft]);
    else if (draft.request.isRoot) sharing.unshift(draft);
    else sharing.push(draft);
  }

  private standardName({ request: { scope, nesting }, source, isTouched }: DraftInput): string {
    const { partial, complete } = this.context.config.suffixes;
    const suffix = nesting === 'patch' ? partial : complete;
    if (!isTouched) return source.name + suffix;
    const ending = [partial, complete]
      .sort((a, b) => b.length - a.length)
      .find((each) => scope.name.endsWith(each));
    return scope.name.slice(0, scope.name.length - (ending?.length ?? 0)) + source.name + suffix;
  }

  /** The existing input that a child turns out to be if it has the same shape. */
  private twinName({
    request: { scope, nesting, isRoot },
    source,
    isTouched,
  }: DraftInput): string | undefined {
    if (isRoot) return undefined;
    if (isTouched) return scope.root?.source === source ? scope.name : undefined;
    return source.kind === 'input' && nesting !== 'patch' ? source.name : undefined;
  }

  private twinShape({ request: { scope }, source, isTouched }: DraftInput): string {
    if (isTouched && scope.root) return this.shapeOf(scope.root);
    return printShape(isOneOfInput(source), this.context.types.inputFieldsOf(source));
  }

  private shapeOf(draft: DraftInput): string {
    const fields = draft.fields.map((field) => fieldDefinition(field, this.context.types));
    return printShape(becomesOneOf(draft.source), fields);
  }
}

function printShape(isOneOf: boolean, fields: readonly InputValueDefinitionNode[]): string {
  const printed = fields.map(({ name, type, defaultValue, directives = [] }) => {
    const rest = [...(defaultValue ? [defaultValue] : []), ...directives].map(print);
    return `${name.value} ${namedType(type)} ${type.kind} ${listLevels(type)} ${rest}`;
  });
  return `${isOneOf}\n${printed.join('\n')}`;
}
