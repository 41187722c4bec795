/** From the bytes that a terminal logged to the text that it showed. */

/* eslint-disable no-control-regex -- terminals send these */
import { textOf } from '../../files/text.js';

const ESCAPES = /\x1b(?:\[[\d;?]{0,20}[ -/]?[@-~]|\][^\x07\x1b\n]{0,200}\x07|[()][\dA-Z]|[=>])/g;
const PAGERS =
  /(?:<-{2,4} ?More ?-{2,4}>|-{2,4} ?\(?more(?: \d{1,3}%)?\)? ?-{2,4}(?:\(\d{1,3}%\))?|Press (?:any key to continue|Q to quit)[^\n\x08]{0,60}?(?:quit\)|print next page\.))/gi;
/** What SecureCRT, Tera Term and `ts` put before each line. */
const TIME_STAMPS =
  /^(?:\[[\w :./-]{0,24}\d\d:\d\d:\d\d[\w :.]{0,12}\]|(?:\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d(?:\.\d{1,6})?:?) /gm;

/** Telnet sends a lone carriage return with a NUL after it. In UTF-16 nearly every second byte is one. */
function withoutPadding(bytes: Buffer): Buffer {
  if (!bytes.includes(0) || bytes.subarray(0, 4).includes(0) || !bytes.includes('\r\0')) return bytes;
  return Buffer.from(bytes.filter((byte, at) => byte !== 0 || bytes[at - 1] !== 13));
}

/** Lines keep their numbers, but for those that a pager has returned to the start of. */
export function shownText(bytes: Buffer, file: string, encoding?: string): string {
  return textOf(withoutPadding(bytes), file, encoding)
    .text.replace(ESCAPES, '')
    .replace(PAGERS, '')
    .replace(/[\x07\x08]+|(?:\^H){2,200}/g, '')
    .replaceAll('\u00a0', ' ')
    .replace(TIME_STAMPS, '');
}
