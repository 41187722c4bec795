import { EXIT_CODES } from './exit-codes.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npx and make pass on the signal that the terminal has already sent to the whole group. */
const ECHO_MS = 1000;

/** The first Ctrl-C asks the work to stop and keep what it has. A second one exits at once. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstMs = 0;
  const interrupt = (): void => {
    if (!controller.signal.aborted) {
      firstMs = performance.now();
      process.stderr.write('\nStopping and cleaning up. Press Ctrl-C again to leave at once.\n');
      controller.abort();
    } else if (performance.now() - firstMs > ECHO_MS) {
      process.exit(EXIT_CODES.interrupted);
    }
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    // After an interrupt the handler stays, so that a repeated signal cannot cut off the summary.
    if (!controller.signal.aborted) for (const name of SIGNALS) process.off(name, interrupt);
  }
}
