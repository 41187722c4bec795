/** Writes a new scenario, with the schema beside it for editors. */

import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { stringify } from 'yaml';
import { InputError } from '../../errors.js';
import { checkWritable, writeWhole } from '../../files/write.js';
import type { RawObject } from '../../schema/raw.js';
import { compactJson } from '../../schema/compact-json.js';
import { publishedSchema, SCHEMA_FILE, SCHEMA_TITLE } from './published-schema.js';

function serialize(scenario: RawObject, file: string): string {
  if (!['.yaml', '.yml'].includes(extname(file).toLowerCase()))
    return compactJson({ $schema: `./${SCHEMA_FILE}`, ...scenario });
  return `# yaml-language-server: $schema=./${SCHEMA_FILE}\n${stringify(scenario, { aliasDuplicateObjects: false })}`;
}

/** `input` is a file that must not be lost, even by force. */
export function writeScenario(file: string, scenario: RawObject, force: boolean, input = ''): void {
  if (basename(file) === SCHEMA_FILE)
    throw new InputError(`${SCHEMA_FILE} is the name of the schema. Choose another.`);
  checkWritable(file, input);
  if (!force && statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw new InputError(`${file} already exists. Choose another name, or replace it with --force.`);
  }
  writeWhole(file, serialize(scenario, file));
  const schemaFile = join(dirname(file), SCHEMA_FILE);
  const isOurs = (): boolean =>
    statSync(schemaFile).isFile() && readFileSync(schemaFile, 'utf8').includes(`"title": "${SCHEMA_TITLE}"`);
  if (statSync(file).isFile() && !file.startsWith('/dev/') && (!existsSync(schemaFile) || isOurs()))
    writeWhole(schemaFile, publishedSchema());
}
