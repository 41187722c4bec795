/**
 * Most scenarios are JSON, and need not wait for this library to load. The file is CommonJS because the bundler
 * follows a plain `require` into the image, and does not follow one made by `createRequire`.
 */

import type * as Yaml from 'yaml';

// eslint-disable-next-line @typescript-eslint/no-require-imports
export = (): typeof Yaml => require('yaml') as typeof Yaml;
