import { dirname, relative, resolve, sep } from 'node:path';
import type { PluginConfig } from './plugin-config.js';
import type { PresetTypes } from './server-preset.js';

/** `config`, completed for a plugin that is alone in its file and takes its types from the server preset. */
export function withPresetTypes(
  config: PluginConfig,
  presets: readonly PresetTypes[],
  outputFile: string,
): PluginConfig {
  if (config.typesFrom !== undefined || config.namespacedImportName !== undefined) return config;
  const folder = dirname(resolve(outputFile));
  const [nearest] = presets
    .map((preset) => ({ ...preset, steps: relative(folder, preset.path).split(sep) }))
    .sort((a, b) => a.steps.length - b.steps.length);
  if (!nearest) return config;
  const path = nearest.steps.join('/').replace(/\.([cm]?)ts$/, '.$1js');
  // The preset does not read the `config` that other outputs share, so neither do we.
  return { ...nearest.config, typesFrom: path.startsWith('../') ? path : `./${path}` };
}
