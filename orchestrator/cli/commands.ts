import type { Command } from 'commander';
import * as run from './run.js';

/**
 * In the order of the help. A command's file imports its heavy code inside its action, and sets
 * `process.exitCode` or throws.
 */
export const COMMANDS: { register(program: Command): void }[] = [run];
