import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { systemPath } from '../runtimes/real-time/host-programs.js';
import type { Entrance } from '../runtimes/real-time/site.js';

async function inNamespace(prefix: string[], argv: string[], input: boolean): Promise<number> {
  const child = spawn(prefix[0], [...prefix.slice(1), ...argv], {
    stdio: [input ? 'inherit' : 'ignore', 'inherit', 'inherit'],
    env: { ...process.env, PATH: systemPath() },
  });
  // A terminal sends Ctrl-C to the program too, which decides what it means.
  const pass = (signal: NodeJS.Signals): unknown =>
    (signal === 'SIGINT' && process.stdin.isTTY) || child.kill(signal);
  process.on('SIGINT', pass).on('SIGTERM', pass);
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  process.off('SIGINT', pass).off('SIGTERM', pass);
  return code ?? 128 + constants.signals[signal];
}

async function inContainer(
  { endpoint, container }: Exclude<Entrance, { prefix: unknown }>,
  argv: string[],
  input: boolean,
): Promise<number> {
  const [{ connect }, { execInContainer }] = await Promise.all([
    import('../runtimes/docker/connect.js'),
    import('../runtimes/docker/streams.js'),
  ]);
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
  // The reader has seen enough, as `head` does.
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

/** Runs a program in a router, on this process's own terminal or streams, and gives its exit code. */
export function enter(entrance: Entrance, argv: string[], input: boolean): Promise<number> {
  return 'prefix' in entrance
    ? inNamespace(entrance.prefix, argv, input)
    : inContainer(entrance, argv, input);
}
