import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError } from '../../orchestrator/errors.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';

export const SCENARIO_SAMPLE = join(PACKAGE_ROOT, 'test/orchestrator/format/samples/version-1.json');
export const topologySample = (name = '') => join(PACKAGE_ROOT, 'test/orchestrator/topology/samples', name);

/** A folder that goes with the test. Objects are saved as JSON. Gives a function from a name to its path. */
export function folderWith(t, files) {
  const folder = mkdtempSync(join(tmpdir(), 'stormlab test '));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content, null, 2));
  }
  return (name = '') => join(folder, name);
}

/** The message of the `InputError` that a step must throw, without the folders of `folderWith`. */
export function refusalOf(step) {
  try {
    step();
  } catch (error) {
    if (error instanceof InputError) return error.message.replace(/[^\s"]*stormlab test \w+\//g, '');
    throw error;
  }
  throw new Error('This was accepted');
}

/** The same text as other systems save it. */
export const savedOtherwise = (text) => ({
  'byte-order mark': Buffer.from(`\ufeff${text}`),
  CRLF: Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: Buffer.from(text.replaceAll('\n', '\r')),
  'UTF-16LE': Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16LE with no mark': Buffer.from(text, 'utf16le'),
  'UTF-16BE': Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'Windows-1252': Buffer.from(text, 'latin1'),
  'decomposed accents': Buffer.from(text.normalize('NFD')),
});
