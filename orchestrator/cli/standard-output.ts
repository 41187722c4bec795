/** Output that is lost is an error of every command, unless its reader has closed the pipe, as `head` does. */

import { writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { MachineError } from '../errors.js';
import { cannotWrite } from '../files/write.js';
import { EXIT_CODES } from './exit-codes.js';

const NAME = 'standard output';

let failure: Error | undefined;

const isLoss = (error: NodeJS.ErrnoException): boolean => !['EPIPE', 'ECONNRESET'].includes(error.code ?? '');

/** Node's own stream to a file ignores a short write, which is how a disk that fills first shows. */
function writeInFull(stream: Writable, descriptor: number): void {
  stream._write = (chunk: Buffer, _encoding, done) => {
    try {
      writeFileSync(descriptor, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}

/** No error of either stream ends a command before it has cleaned up. */
export function guardOutput(): void {
  const stdout: Writable = process.stdout;
  if (!(stdout instanceof Socket)) writeInFull(stdout, process.stdout.fd);
  stdout.on('error', (error) => {
    if (isLoss(error)) failure ??= error;
  });
  process.stderr.on('error', () => undefined);
  process.on('exit', (code) => {
    if (!failure) return;
    process.stderr.write(`${cannotWrite(NAME, failure)}\n`);
    if (code !== EXIT_CODES.badInput && code !== EXIT_CODES.interrupted) process.exitCode = EXIT_CODES.error;
  });
}

/** Whether the command's end will give this message anyway. */
export const isToldAtExit = (message: string): boolean => message.startsWith(`Cannot write ${NAME}:`);

/** For a command that records the failure in its results. */
export async function print(text: string): Promise<void> {
  const error = await new Promise<Error | null | undefined>((done) => process.stdout.write(text, done));
  if (error && isLoss(error)) throw new MachineError(cannotWrite(NAME, error));
}
