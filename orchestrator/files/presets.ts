/** The files of settings that come with the package, which a scenario extends as "preset:NAME". */

import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { PACKAGE_ROOT } from '../package-root.js';

export const PRESET = 'preset:';
const FOLDER = join(PACKAGE_ROOT, 'presets');

export const presetNames = (): string[] =>
  readdirSync(FOLDER)
    .filter((file) => file.endsWith('.json') && !file.endsWith('.schema.json'))
    .map((file) => PRESET + basename(file, '.json'));

export const presetFile = (name: string): string | null =>
  presetNames().includes(name) ? join(FOLDER, `${name.slice(PRESET.length)}.json`) : null;
