import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { Caller } from '../control/calls.js';
import type { RelayApi } from '../relay/api.js';
import type { CaptureNotice } from './api.js';

/** The relay is a process of its own, so that nothing that the fabric does can make a packet late. */
export function startRelay(
  onCapture: (notice: CaptureNotice, body: Buffer) => void,
): Caller<RelayApi, CaptureNotice> {
  const program = join(dirname(process.argv[1]), 'relay.cjs');
  const child = execa(process.execPath, [program], { stderr: 'inherit', buffer: false, reject: false });
  const relay = new Caller<RelayApi, CaptureNotice>((frame) => child.stdin.write(frame), onCapture);
  child.stdout.on('data', (chunk: Buffer) => relay.receive(chunk));
  child.on('exit', (code, signal) => {
    throw new Error(`The relay ended with ${signal ?? `exit status ${code}`}`);
  });
  return relay;
}
