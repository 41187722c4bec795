/** A user's `config`: further lines in the daemon's own language. */

export interface ConfigFile {
  /** For messages. */
  name: string;
  text: string;
}

/** What a daemon has said of its configuration. */
export interface Remark {
  /** Of the user's file, from 1. Null if it is about what stormlab has written. */
  line: number | null;
  words: string;
}

/** For a line that would change the log or the kernel routes by which a peer is observed. */
export const leftOut = (line: number, text: string): Remark => ({
  line,
  words: `"${text}" is left out, since stormlab observes the daemon through that setting`,
});

export class ConfigRejected extends Error {
  constructor(readonly remark: Remark) {
    super(remark.line === null ? remark.words : `Line ${remark.line} of "config": ${remark.words}`);
  }
}

/** BIRD's keys are strings, or bytes in hexadecimal. FRR's are one word. */
const KEY =
  /\b(password\s+)(?:"([^"\n]*)"|([\da-f:]+)(?=\s*[;{]))|\b((?:authentication-key|key-string|password|message-digest-key[ \t]+\d+[ \t]+md5)[ \t]+(?:8[ \t]+)?)([^\s"]+)/gi;

/** `standIn` is given each key, without its quotes. */
export function withoutKeys(text: string, standIn: (key: string) => string): string {
  return text.replace(KEY, (_, ...[birds, quoted, bytes, frrs, word]: (string | undefined)[]) =>
    birds ? `${birds}"${standIn(quoted ?? bytes ?? '')}"` : `${frrs}${standIn(word ?? '')}`,
  );
}
