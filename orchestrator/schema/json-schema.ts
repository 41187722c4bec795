import { DEFINITION, type Schema } from './fields/field.js';

function collectDefinitions(node: unknown, found: Record<string, Schema>): Record<string, Schema> {
  if (typeof node !== 'object' || node === null) return found;
  const definition = (node as Schema)[DEFINITION];
  if (definition && !(definition.name in found)) {
    found[definition.name] = definition.schema;
    collectDefinitions(definition.schema, found);
  }
  for (const child of Object.values(node)) collectDefinitions(child, found);
  return found;
}

/** Draft 7, which editors know best. */
export function jsonSchemaOf(schema: Schema, replacements: Record<string, Schema> = {}): Schema {
  return { ...schema, definitions: { ...collectDefinitions(schema, {}), ...replacements } };
}
