import { having } from '../../schema/fields/composites.js';
import { scenarioFormat } from '../scenario-format.js';
import { jsonSchemaOf } from '../../schema/json-schema.js';
import { compactJson } from '../../schema/compact-json.js';

export const SCHEMA_FILE = 'scenario.schema.json';
export const SCHEMA_TITLE = 'stormlab scenario';

/** An editor sees one file, which may leave its topology, or a part of it, to one that it extends. */
const COMPLETE_UNLESS_EXTENDING = {
  required: undefined,
  if: having('extend'),
  else: having('topology', {
    anyOf: [having('generate'), having('file'), having('routers', { type: 'array' })],
  }),
};

export function publishedSchema(): string {
  const head = { $schema: 'http://json-schema.org/draft-07/schema#', title: SCHEMA_TITLE };
  return compactJson({ ...head, ...jsonSchemaOf(scenarioFormat.schema), ...COMPLETE_UNLESS_EXTENDING });
}
