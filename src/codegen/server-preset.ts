import { resolve } from 'node:path';
import type { LoaderOptions } from './loader-options.js';
import type { PluginConfig } from './plugin-config.js';

/** The file in which the server preset declares the schema's types, and how it names them. */
export interface PresetTypes {
  readonly path: string;
  readonly config: PluginConfig;
}

interface Output {
  readonly preset?: unknown;
  readonly plugins?: unknown;
  readonly watchPattern?: unknown;
  readonly presetConfig?: {
    readonly resolverTypesPath?: string;
    readonly mappersFileExtension?: string;
    readonly typesPluginsConfig?: PluginConfig;
  };
}

const NAME = '@eddeee888/gcg-typescript-resolver-files';

/** Only a loader sees the whole codegen config, so it looks for the preset on the plugin's behalf. */
export function serverPresetTypes({ generates = {}, cwd = process.cwd() }: LoaderOptions): PresetTypes[] {
  return Object.entries(generates as Record<string, Output>)
    .filter(([, output]) => isServerPreset(output))
    .map(([folder, { plugins, presetConfig = {} }]) => {
      if (JSON.stringify(plugins ?? []).includes('graphql-patch/codegen')) {
        throw new Error(
          `The server preset runs no plugins. Give ours an output of its own: '${folder.replace(/\/$/, '')}/patches.generated.ts': { plugins: ['graphql-patch/codegen'] }`,
        );
      }
      const {
        namingConvention = 'keep',
        typesPrefix = '',
        typesSuffix = '',
        immutableTypes = false,
      } = presetConfig.typesPluginsConfig ?? {};
      return {
        path: resolve(cwd, folder, presetConfig.resolverTypesPath ?? 'types.generated.ts'),
        config: { namingConvention, typesPrefix, typesSuffix, immutableTypes },
      };
    });
}

/** Its `defineConfig` gives the preset as a nameless object, and has codegen watch the mappers. */
function isServerPreset({ preset, watchPattern, presetConfig }: Output): boolean {
  if (typeof preset !== 'object') return preset === NAME;
  return String(watchPattern).includes(`*${presetConfig?.mappersFileExtension ?? '.mappers.ts'}`);
}
