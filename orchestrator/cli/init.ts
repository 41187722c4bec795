import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { printable } from '../report/terminal.js';

const USUAL_NAME = 'scenario.json';

async function init(target: string, { force = false }: { force?: boolean }): Promise<void> {
  const [{ writeScenario }, { STARTER }] = await Promise.all([
    import('../planner/writing/scenario-file.js'),
    import('../planner/writing/starter.js'),
  ]);
  const isFolder = /(^|[/\\])$/.test(target) || (existsSync(target) && statSync(target).isDirectory());
  const file = isFolder ? join(target, USUAL_NAME) : target;
  writeScenario(file, STARTER, force);
  const argument = /^[\w./-]+$/.test(file) ? file : `'${file.replaceAll("'", "'\\''")}'`;
  process.stdout.write(
    printable(
      `Wrote ${file}, with the schema beside it for your editor. Try it:\n  stormlab run ${argument} --runtime sim\n`,
    ),
  );
}

export function register(program: Command): void {
  program
    .command('init')
    .description('write a starter scenario')
    .argument('[file]', 'where to write it; YAML if it ends in .yaml', USUAL_NAME)
    .option('--force', 'replace the file if it exists')
    .action(init);
}
