import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';

const folder = join(PACKAGE_ROOT, '.github/workflows');

for (const name of readdirSync(folder)) {
  const { exitCode, all } = await execa('actionlint', [join(folder, name)], { all: true, reject: false });
  t.equal(exitCode, 0, `${name} passes actionlint`, { all });
}
