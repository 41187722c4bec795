import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';

/** Where Debian and Alpine, Fedora, and a build from source put the daemons. */
const FOLDERS = [
  ...['/usr/lib/frr', '/usr/libexec/frr', '/usr/local/lib/frr', '/usr/local/libexec/frr'],
  ...['/usr/local/sbin', '/usr/sbin', '/sbin'],
];

/** `program` is a name, or its usual path. A user's image may keep it elsewhere. */
export function locateDaemon(program: string): string {
  const folders = [...(process.env.PATH ?? '').split(':').filter(Boolean), ...FOLDERS];
  const places = folders.map((folder) => join(folder, basename(program)));
  const found = [...(program.startsWith('/') ? [program] : []), ...places].find(existsSync);
  if (found) return found;
  throw new Error(`there is no ${basename(program)} in ${[...new Set(folders)].join(', ')}`);
}
