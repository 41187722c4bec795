import { setMaxListeners } from 'node:events';
import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../errors.js';

/** Deflate can grow a thousandfold, so this bounds what one step holds. */
const COMPRESSED_STEP_BYTES = 16 * 1024;

const READ_AHEAD_BYTES = 256 * 1024;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file.',
  EISDIR: 'this is a folder. Name the capture files in it.',
  EACCES: 'permission to read it is denied.',
};

const nameOfSource = (file: string): string => (file === '-' ? 'standard input' : file);

/** Reads into one buffer. A stream would take fresh memory for each chunk, and a trip to another thread. */
async function* fileChunks(file: string, chunkBytes: number, signal?: AbortSignal): AsyncGenerator<Buffer> {
  const descriptor = openSync(file, 'r');
  try {
    const chunk = Buffer.allocUnsafe(chunkBytes);
    for (let length; !signal?.aborted && (length = readSync(descriptor, chunk)) > 0; await setImmediate())
      yield chunk.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

async function* rawChunks(file: string, chunkBytes: number, signal?: AbortSignal): AsyncGenerator<Buffer> {
  try {
    if (file !== '-' && statSync(file).isFile()) return yield* fileChunks(file, chunkBytes, signal);
    const stream = file === '-' ? process.stdin : createReadStream(file, { highWaterMark: chunkBytes });
    yield* signal ? addAbortSignal(signal, stream) : stream;
  } catch (error) {
    if (signal?.aborted) return;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`${nameOfSource(file)}: ${CAUSES[code] ?? message}`);
  }
}

/** Unlike a pipeline, this gives all that came before a fault. */
async function* gunzipped(
  chunks: AsyncIterable<Buffer>,
  warn: (text: string) => void,
): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: 64 * 1024 });
  const inflated: Buffer[] = [];
  let wake = (): void => undefined;
  gunzip.on('data', (chunk: Buffer) => inflated.push(chunk));
  gunzip.on('error', (error) => warn(`the compressed data is cut short or damaged (${error.message})`));
  gunzip.on('close', () => wake());
  const until = (act: () => void): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      if (gunzip.closed) resolve();
      else act();
    });
  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length && !gunzip.destroyed; at += COMPRESSED_STEP_BYTES) {
        await until(() => gunzip.write(chunk.subarray(at, at + COMPRESSED_STEP_BYTES), () => wake()));
        yield* inflated.splice(0);
      }
      if (gunzip.destroyed) break;
    }
    await until(() => gunzip.end());
    yield* inflated;
  } finally {
    gunzip.destroy();
  }
}

/** The contents, unpacked if they are gzipped. */
export async function* unpacked(
  chunks: AsyncGenerator<Buffer>,
  warn: (text: string) => void,
): AsyncGenerator<Buffer> {
  let head = Buffer.alloc(0);
  while (head.length < 2) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): AsyncGenerator<Buffer> {
    yield head;
    yield* chunks;
  }
  try {
    yield* head[0] === 0x1f && head[1] === 0x8b ? gunzipped(all(), warn) : all();
  } finally {
    await chunks.return(undefined);
  }
}

export interface CaptureSource {
  name: string;
  /** The capture's bytes. Each chunk is valid only until the next is asked for. */
  chunks: AsyncGenerator<Buffer>;
}

/** `-` is standard input. An abort is the end of every file. */
export function openSources(files: string[], signal?: AbortSignal): CaptureSource[] {
  const paths = files.map((file) => (file === '-' ? file : resolve(file)));
  const twice = files.find((_, index) => paths.indexOf(paths[index]) < index);
  if (twice)
    throw new InputError(`${nameOfSource(twice)} is named twice, which would count its packets twice.`);
  if (files.includes('-') && process.stdin.isTTY) {
    throw new InputError(
      'Standard input is a terminal. Pipe a capture in, as in: tcpdump -U -w - proto 89 | stormlab …',
    );
  }
  if (signal) setMaxListeners(0, signal);
  const chunkBytes = Math.max(16 * 1024, Math.floor(READ_AHEAD_BYTES / files.length));
  return files.map((file) => ({ name: nameOfSource(file), chunks: rawChunks(file, chunkBytes, signal) }));
}
