import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { Caller } from '../control/calls.js';

/** Starts the relay, the peer observer or the line cards. Each has its own process, so that the fabric's work cannot delay it. */
export function startChild<Api, Notice>(
  name: 'relay' | 'peer-observer' | 'line-cards',
  onNotice: (notice: Notice, body: Buffer) => void,
): Caller<Api, Notice> {
  const program = join(dirname(process.argv[1]), `${name}.cjs`);
  const child = execa(process.execPath, [program], { stderr: 'inherit', buffer: false, reject: false });
  const caller = new Caller<Api, Notice>((frame) => child.stdin.write(frame), onNotice);
  child.stdout.on('data', (chunk: Buffer) => caller.receive(chunk));
  child.on('exit', (code, signal) => {
    throw new Error(`The ${name} ended with ${signal ?? `exit status ${code}`}`);
  });
  return caller;
}
