import t from 'tap';
import { folderWith } from '../support/scenario-files.js';
import { tryCase } from './file-cases.js';

for (const [kind, count] of [
  ['scenario', 250],
  ['topology', 1500],
] as const) {
  t.test(`${count} damaged ${kind} files are read soundly or refused`, async (t) => {
    const folder = folderWith(t, {})();
    const accepted = Array.from({ length: count }, (_, seed) => tryCase(kind, seed, folder)).filter(
      Boolean,
    ).length;
    t.ok(accepted > count / 20 && accepted < count * 0.8, `${accepted} were accepted`);
  });
}
