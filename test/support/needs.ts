import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';

export const shared = (...parts) => join(PACKAGE_ROOT, '..', 'shared', ...parts);

/** tap options for a test that reads the reference data beside the checkout. */
export const needsShared = () => (existsSync(shared()) ? {} : { skip: 'there is no ../shared folder' });

/** tap options for a test that lacks a real part for the given reason (null if it lacks none). */
export function needs(missing) {
  if (missing && process.env.CI === 'true') throw new Error(`CI must run this test, but ${missing}`);
  return missing ? { skip: missing } : {};
}

export function needsPrograms(...programs) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  const absent = programs.filter((name) => !folders.some((folder) => existsSync(join(folder, name))));
  return needs(absent.length > 0 ? `${absent.join(', ')} is not installed` : null);
}
