const WIDTH = 110;

function layOut(value: unknown, indent: string, lead: number): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const parts = Object.entries(value).map(([key, child]) => {
    const name = isList ? '' : `${JSON.stringify(key)}: `;
    return name + layOut(child, `${indent}  `, name.length);
  });
  if (parts.length === 0) return isList ? '[]' : '{}';
  const line = isList ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`;
  if (indent !== '' && indent.length + lead + line.length < WIDTH && !line.includes('\n')) return line;
  return `${isList ? '[' : '{'}\n${parts.map((part) => `${indent}  ${part}`).join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

/** JSON for people: whatever fits on one line stays on one. */
export function compactJson(data: unknown): string {
  return `${layOut(JSON.parse(JSON.stringify(data)), '', 0)}\n`;
}
