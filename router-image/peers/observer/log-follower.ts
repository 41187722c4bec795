import { openSync, readSync } from 'node:fs';
import { libc } from '../../linux/libc.js';
import type { DaemonNews, LogReader } from '../daemon-log.js';
import { OBSERVED_DAEMONS } from '../daemons.js';
import { NOTE_PREFIX } from '../shared-log.js';
import type { NoteContents, SupervisorNote } from '../shared-log.js';
import type { LabClock } from './lab-clock.js';

const FALLOC_FL_KEEP_SIZE = 1;
const FALLOC_FL_PUNCH_HOLE = 2;
/** The log lies in the router's memory, so what has been read is given back in pieces of this size. */
const FREED_AT_ONCE = 128 * 1024;
/** Daemons write local time. Every time zone is a whole number of these away from UTC. */
const QUARTER_HOUR_MS = 900_000;
const MINUTES_AND_SECONDS = /\d\d:(\d\d):(\d\d(?:\.\d+)?)/;

const chunk = Buffer.allocUnsafeSlow(256 * 1024);

export type LogEntry = (DaemonNews | NoteContents) & { atMs: number };

/** Reads the log that a daemon shares with its supervisor, as it grows. */
export class LogFollower {
  private fd: number | null = null;
  private position = 0;
  private freed = 0;
  private unfinished = '';
  /** Null while the daemon is down. */
  private reader: LogReader | null = null;

  constructor(
    private readonly file: string,
    private readonly clock: LabClock,
  ) {}

  /** Adds what is new to `entries`. */
  read(entries: LogEntry[]): void {
    const fd = (this.fd ??= this.open());
    if (fd === null) return;
    for (let bytes = chunk.length; bytes === chunk.length;) {
      bytes = readSync(fd, chunk, 0, chunk.length, this.position);
      if (bytes === 0) break;
      this.position += bytes;
      const text = this.unfinished + chunk.toString('latin1', 0, bytes);
      const end = text.lastIndexOf('\n') + 1;
      this.unfinished = text.slice(end);
      this.readLines(text.slice(0, end), entries);
    }
    if (this.position - this.freed < FREED_AT_ONCE) return;
    libc.fallocate(fd, FALLOC_FL_KEEP_SIZE | FALLOC_FL_PUNCH_HOLE, 0, this.position);
    this.freed = this.position;
  }

  private open(): number | null {
    try {
      return openSync(this.file, 'r+');
    } catch (error) {
      // The supervisor makes it when the router first starts.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
      throw error;
    }
  }

  /** `text` is whole lines. */
  private readLines(text: string, entries: LogEntry[]): void {
    let from = 0;
    for (let at = text.indexOf(NOTE_PREFIX); at >= 0; at = text.indexOf(NOTE_PREFIX, at + 1)) {
      if (at > 0 && text[at - 1] !== '\n') continue;
      this.readDaemonLines(text.slice(from, at), entries);
      from = text.indexOf('\n', at) + 1;
      const note = JSON.parse(text.slice(at + NOTE_PREFIX.length, from)) as SupervisorNote;
      entries.push({ ...note, atMs: this.clock.fromMachineMs(note.machineMs) });
      const Reader = note.type === 'configured' ? OBSERVED_DAEMONS[note.daemon]?.Log : undefined;
      this.reader = Reader ? (this.reader ?? new Reader()) : null;
    }
    this.readDaemonLines(text.slice(from), entries);
  }

  private readDaemonLines(text: string, entries: LogEntry[]): void {
    const { reader } = this;
    if (!reader) return;
    const { keywords } = reader;
    for (let found = keywords.exec(text); found; found = keywords.exec(text)) {
      keywords.lastIndex = text.indexOf('\n', found.index);
      const line = text.slice(text.lastIndexOf('\n', found.index) + 1, keywords.lastIndex);
      const news = reader.read(line);
      if (news) entries.push({ ...news, atMs: this.timeOf(line) });
    }
  }

  private timeOf(line: string): number {
    const nowMs = this.clock.nowMs();
    const [, minutes, seconds] = MINUTES_AND_SECONDS.exec(line) ?? [];
    if (minutes === undefined) return nowMs;
    const agoMs = nowMs - this.clock.fromWallMs(60_000 * Number(minutes) + 1000 * Number(seconds));
    return nowMs - Math.max(agoMs - QUARTER_HOUR_MS * Math.round(agoMs / QUARTER_HOUR_MS), 0);
  }
}
