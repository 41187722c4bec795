import { constants } from 'node:os';
import { connect } from './connect.js';
import type { Endpoint } from './endpoints.js';
import { execInContainer } from './streams.js';

export interface ContainerTarget {
  endpoint: Endpoint;
  container: string;
}

export async function execAttached(
  { endpoint, container }: ContainerTarget,
  argv: string[],
  input: boolean,
): Promise<number> {
  const { stdin, stdout, stderr } = process;
  const terminal = Boolean(stdin.isTTY && stdout.isTTY);
  const { stream, exec, exitCode } = await execInContainer(connect(endpoint), container, argv, {
    terminal,
    stdout: (chunk) => stdout.write(chunk),
    stderr: (chunk) => stderr.write(chunk),
  });
  if (terminal) {
    stdin.setRawMode(true);
    // The program may have ended already.
    exec.resize({ h: stdout.rows, w: stdout.columns }).catch(() => undefined);
  }
  if (terminal || (input && !stdin.isTTY)) stdin.pipe(stream);
  else stream.end();
  // The reader has closed the pipe, as `head` does.
  const unread = new Promise<number>((resolve) =>
    stdout.once('error', () => resolve(128 + constants.signals.SIGPIPE)),
  );
  try {
    return await Promise.race([exitCode, unread]);
  } finally {
    stdin.unpipe(stream).pause();
    stream.removeAllListeners('close').destroy();
    if (terminal) stdin.setRawMode(false);
  }
}
