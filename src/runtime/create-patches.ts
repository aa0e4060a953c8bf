import { isData } from '../model/data.js';
import { DEFAULT_LIMITS, inputName, MODEL_FORMAT, type Model } from '../model/model.js';
import type { Patch, Patches } from './api/patch.js';
import { methodsOf } from './methods.js';
import type { Input } from './prepare/input.js';
import { NO_OPTIONS } from './prepare/join-options.js';
import { prepare } from './prepare/prepare.js';

const MODEL = Symbol.for('graphql-patch.model');

/** The `Patch` of each input in a model. Generated code calls this, with the types that go with it. */
export function createPatches<Result extends object = Patches>(model: Model): Result {
  if (
    !isData(model) ||
    !Number.isInteger(model.format) ||
    model.format < 1 ||
    (model.format <= MODEL_FORMAT && !isData(model.inputs))
  ) {
    throw new TypeError('createPatches takes the model that graphql-patch/codegen writes.');
  }
  if (model.format > MODEL_FORMAT) {
    throw new TypeError(
      `This model has format ${model.format}, but this graphql-patch reads up to format ${MODEL_FORMAT}. Upgrade graphql-patch.`,
    );
  }
  const limits = { ...DEFAULT_LIMITS, ...model.limits };
  const prepared = new Map<string, Input>();
  const patches = Object.defineProperty(Object.create(null), MODEL, { value: model });
  for (const name of Object.keys(model.inputs)) {
    if (name !== inputName(name)) continue;
    // Prepared on first use: a schema may have thousands of inputs, and a process may use three.
    let patch: Patch | undefined;
    const get = (): Patch => {
      patch ??= methodsOf({ model, input: prepare(model, name, prepared), limits }, NO_OPTIONS);
      return patch;
    };
    Object.defineProperty(patches, name, { get, enumerable: true });
  }
  return patches as Result;
}

/** The model behind the result of `createPatches`. */
export function modelOf(patches: unknown): Model | undefined {
  return (patches as { [MODEL]?: Model } | null | undefined)?.[MODEL];
}
