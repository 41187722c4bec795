/** What holds for any daemon that runs under router-image/peers/supervisor.ts. */

import type { RouterCommand } from '../../../router-image/ospf/commands.js';
import { WRITABLE_FOLDERS } from '../../../router-image/peers/system-files.js';
import type { Report } from './definition.js';

/** What router-image/peers/observer sees of it from outside. */
export const OBSERVED: readonly Report[] = ['adjacencies', 'lsas', 'counters', 'unacknowledged'];

export const SUPERVISOR = {
  nodeFlags: ['--single-threaded', '--v8-pool-size=1', '--max-semi-space-size=1'],
  supervisorBytes: 12 * 2 ** 20,
  writableFolders: WRITABLE_FOLDERS,
};

export const SUPERVISOR_COMMANDS: readonly RouterCommand['type'][] = [
  'add-externals',
  'withdraw-externals',
  'reconfigure',
  'prepare-restart',
  'lose-database',
];
