import { getHeapStatistics } from 'node:v8';

import { machineBytes } from '../runtimes/machine-memory.js';
import { EXIT_CODES } from './exit-codes.js';

const FLAG = '--max-old-space-size';

/**
 * Node's heap is fixed at its start, at 4 GB or less. If a simulation may need more and the user has set no size,
 * this repeats the command with most of the machine's memory, and gives its exit code. Otherwise null.
 */
export async function rerunWithLargerHeap(neededBytes: number, signal: AbortSignal): Promise<number | null> {
  const chosen = [...process.execArgv, process.env.NODE_OPTIONS ?? ''].some((flags) =>
    flags.replaceAll('_', '-').includes(FLAG),
  );
  if (chosen) {
    // The repeated command must not outlive the one that the user started.
    process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
    process.channel?.unref();
    return null;
  }
  const limit = getHeapStatistics().heap_size_limit;
  const wanted = 0.8 * machineBytes();
  if (4 * neededBytes < limit || wanted < limit) return null;
  const flags = [...process.execArgv, `${FLAG}=${Math.floor(wanted / 2 ** 20)}`];
  const { execa } = await import('execa');
  const child = execa(process.execPath, [...flags, ...process.argv.slice(1)], {
    stdio: 'inherit',
    ipc: true,
    reject: false,
  });
  signal.addEventListener('abort', () => child.kill('SIGINT'));
  const { exitCode, signal: killer } = await child;
  if (killer === 'SIGKILL')
    process.stderr.write('The simulation was killed, most likely for want of memory.\n');
  return exitCode ?? EXIT_CODES[signal.aborted ? 'interrupted' : 'error'];
}
