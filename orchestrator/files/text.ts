/** The one place where a user's file becomes text. */

import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { endianness } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { InputError } from '../errors.js';
import { formatCount } from '../schema/limits.js';
import { quoted } from '../schema/wording.js';
import { binaryKindOf } from './binary-kinds.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'you have no permission to read it',
  EISDIR: 'it is a folder, not a file',
  ERR_INVALID_ARG_VALUE: 'no file can have that name',
};

/** The file could not be read at all, so the place to name is where it was asked for. */
export class UnreadableFile extends InputError {
  constructor(
    file: string,
    readonly reason: string,
  ) {
    super(`${/\p{Cc}/u.test(file) ? quoted(file) : file}: ${reason}.`);
  }
}

export const tooLarge = (maxBytes: number): string =>
  `it is larger than the limit of ${formatCount(maxBytes / 2 ** 20)} MiB`;

/** A path from a scenario, which may have been written on Windows. */
export function pathFrom(folder: string, path: string): string {
  return isAbsolute(path) ? path : join(folder, path.replaceAll('\\', '/'));
}

function readBounded(file: string, maxBytes: number): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    const buffer = Buffer.allocUnsafe(maxBytes + 1);
    let length = 0;
    for (let got = 1; got > 0 && length <= maxBytes; length += got) {
      got = readSync(descriptor, buffer, length, buffer.length - length, null);
    }
    if (length > maxBytes) throw new UnreadableFile(file, tooLarge(maxBytes));
    return buffer.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

/** A pipe is read only where the user has named it, as a scenario could otherwise make us wait for ever. */
export function readBytes(file: string, maxBytes: number, pipes: 'pipes too' | 'files only'): Buffer {
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw new UnreadableFile(file, REASONS.EISDIR);
    if (!stats.isFile() && pipes === 'files only') throw new UnreadableFile(file, 'it is not a regular file');
    if (stats.size > maxBytes) throw new UnreadableFile(file, tooLarge(maxBytes));
    return readBounded(
      file,
      stats.isFile() && stats.size > 0 ? Math.min(maxBytes, stats.size + 2 ** 20) : maxBytes,
    );
  } catch (error) {
    if (error instanceof UnreadableFile) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new UnreadableFile(file, REASONS[code] ?? `it cannot be read (${code || message})`);
  }
}

export interface Text {
  /** The text, with every line ending made a line feed. */
  text: string;
  /** A warning, where the encoding had to be guessed. */
  assumption: string | null;
}

function markedEncoding(bytes: Buffer): string | null {
  const [a, b, c, d] = bytes;
  if (
    (a === 0xff && b === 0xfe && c === 0 && d === 0) ||
    (a === 0 && b === 0) ||
    (b === 0 && c === 0 && d === 0)
  )
    return 'utf-32';
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return 'utf-16be';
  return a === 0xef && b === 0xbb && c === 0xbf ? 'utf-8' : null;
}

/** Node's decoder takes Windows-1252 for Latin-1, which has controls in place of these. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

function decodeAs(bytes: Buffer, encoding: string): string | null {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    if (decoder.encoding !== 'windows-1252') return decoder.decode(bytes);
    const codes = new Uint16Array(bytes).map((byte) =>
      byte >> 5 === 4 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte,
    );
    return new TextDecoder(endianness() === 'LE' ? 'utf-16le' : 'utf-16be').decode(codes);
  } catch {
    return null;
  }
}

/** Read as a code page, every accent in such a file would be garbled for the sake of one stray byte. */
function refuseIfMostlyUtf8(bytes: Buffer, file: string): void {
  const text = bytes.toString('utf8');
  let balance = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x7f) balance += code === 0xfffd ? -1 : 1;
  }
  if (balance < 0) return;
  const place = placeIn(file, text, text.indexOf('\ufffd'));
  throw new InputError(
    `${place}  this is not UTF-8, though other parts of the file are. Retype it, and save the file as UTF-8.`,
  );
}

function decode(bytes: Buffer, file: string, asked?: string): Text {
  const marked = markedEncoding(bytes);
  const declared = /^<\?xml[^>]*encoding=["'](?!utf-?16)([\w-]+)/i.exec(
    bytes.toString('latin1', 0, 200),
  )?.[1];
  const known = marked ?? asked;
  const text = decodeAs(bytes, known ?? 'utf-8') ?? (known || !declared ? null : decodeAs(bytes, declared));
  if (text !== null) return { text, assumption: null };
  if (known)
    throw new InputError(`${file}: it cannot be read as ${known.toUpperCase()} text. Save it as UTF-8.`);
  refuseIfMostlyUtf8(bytes, file);
  const legacy = decodeAs(bytes, 'windows-1252') ?? '';
  const word = /[\p{L}\d]{0,20}[^\0-\x7f][\p{L}\d]{0,20}/u.exec(legacy)?.[0].replace(/\p{Cc}/gu, '?');
  return {
    text: legacy,
    assumption: `${file} is not UTF-8, and was read as Windows-1252. If "${word}" is wrong, save it as UTF-8.`,
  };
}

/** Normalises line endings in pieces, as one replacement over millions of lines would keep a record of each. */
function withLineFeeds(text: string): string {
  if (!text.includes('\r')) return text;
  return (text.match(/[^]{1,65536}\r{0,2}\n?/g) ?? [])
    .map((piece) => piece.split(/\r\r?\n|\r/).join('\n'))
    .join('');
}

export function textOf(bytes: Buffer, file: string, encoding?: string): Text {
  const kind = binaryKindOf(bytes);
  if (kind) throw new InputError(`${file}: it is ${kind}`);
  const { text, assumption } = decode(bytes, file, encoding);
  if (text.includes('\0')) throw new InputError(`${file}: it is not a text file.`);
  // Old DOS programs end a file with Ctrl-Z, and some tools add a second byte-order mark.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return { text: withLineFeeds(body.replace(/^\ufeff+/, '')), assumption };
}

/** Such as "storm.json:14:27". */
export function placeIn(file: string, text: string, offset: number): string {
  let [line, start] = [1, 0];
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', start)) {
    [line, start] = [line + 1, end + 1];
  }
  return `${file}:${line}:${offset - start + 1}`;
}
