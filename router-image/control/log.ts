import { writeSync } from 'node:fs';
import { pino } from 'pino';
import type { Logger } from 'pino';

/** Logs to standard error at once, so that a process's last lines are never lost, and logs a crash. */
export function processLog(name: string): Logger {
  const log = pino({ name, base: {} }, { write: (line) => writeSync(2, line) });
  process.on('uncaughtException', (error) => {
    log.fatal({ stack: error.stack }, error.message);
    process.exit(1);
  });
  return log;
}
