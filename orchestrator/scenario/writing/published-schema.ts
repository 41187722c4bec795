import { scenarioFormat } from '../format/scenario.js';
import { jsonSchemaOf } from '../json-schema.js';
import { compactJson } from './compact-json.js';

export const SCHEMA_FILE = 'scenario.schema.json';
export const SCHEMA_TITLE = 'stormlab scenario';

export function publishedSchema(): string {
  const head = { $schema: 'http://json-schema.org/draft-07/schema#', title: SCHEMA_TITLE };
  return compactJson({ ...head, ...jsonSchemaOf(scenarioFormat.schema) });
}
