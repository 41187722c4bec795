#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { PACKAGE_ROOT } from '../package-root.js';
import { printable } from '../report/terminal.js';
import { COMMANDS } from './commands.js';
import { EXIT_CODES, exitCodeOf, messageOf } from './exit-codes.js';
import { guardOutput } from './standard-output.js';

const { version, description } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as {
  version: string;
  description: string;
};

const program = new Command('stormlab')
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(printable(text)) });
for (const command of COMMANDS) command.register(program);

guardOutput();

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT_CODES.passed : EXIT_CODES.badInput;
  } else {
    process.stderr.write(`${printable(messageOf(error).replace(/\r$/gm, '').replaceAll('\t', ' '))}\n`);
    process.exitCode = exitCodeOf(error);
  }
}
