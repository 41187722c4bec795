import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';

const folder = join(PACKAGE_ROOT, '.github/workflows');

const files = readdirSync(folder).map((name) => join(folder, name));

for (const file of [...files, join(PACKAGE_ROOT, 'examples/github-workflow.yml')]) {
  const { exitCode, all } = await execa('actionlint', [file], { all: true, reject: false });
  t.equal(exitCode, 0, `${basename(file)} passes actionlint`, { all });
}
