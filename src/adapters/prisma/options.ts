import { entryOf } from '../../model/data.js';
import { suggest } from '../../model/suggest.js';
import type { AdapterOptions } from '../saving/constraint-issues.js';
import { checkOnRemove, checkOptionNames } from '../saving/options.js';
import type { OnRemove } from '../saving/store.js';
import type { TransactionOptions } from './client.js';
import type { PrismaModels } from './models.js';

export interface PrismaAdapterOptions extends AdapterOptions {
  /** What becomes of removed children, where not what `models` says: `{ 'Project.charter': 'delete' }`. */
  readonly onRemove?: Readonly<Record<string, OnRemove>>;
  /** For the transactions that the adapter opens. Default: the client's, with more time for a large patch and for `update`. */
  readonly transactionOptions?: TransactionOptions;
}

const NAMES = ['constraintIssues', 'onRemove', 'transactionOptions'];

export function checkOptions(models: PrismaModels, options: PrismaAdapterOptions): void {
  checkOptionNames('prismaAdapter', options, NAMES);
  for (const [name, action] of Object.entries(options.onRemove ?? {})) {
    const [model = '', property = '', more] = name.split('.');
    if (more !== undefined || !entryOf(entryOf(models, model)?.relations, property)) {
      const known = Object.entries(models).flatMap(([owner, { relations = {} }]) =>
        Object.keys(relations).map((each) => `${owner}.${each}`),
      );
      throw new TypeError(
        `onRemove names "${name}", which is no relation in the models.${suggest(name, known) || ' Write it as "Model.field".'}`,
      );
    }
    checkOnRemove(name, action);
  }
}
