import { randomUUID } from 'node:crypto';
import type { Heard } from '../../../router-image/listener/config.js';
import { toRecord } from '../../../router-image/listener/record.js';
import type { HeardRecord } from '../../../router-image/listener/record.js';

const JOURNAL_BYTES = 128 * 1024 * 1024;
const PAGE_BYTES = 2 * 1024 * 1024;
/** What a record takes beside its packet. */
const RECORD_BYTES = 200;

/** Where a reader has got to. A listener that has been restarted has a new session. */
export interface Cursor {
  session: string;
  next: number;
}

export interface JournalPage {
  version: 1;
  session: string;
  listeners: string[];
  /** The number of the first record. If it is past the one asked for, those between are lost. */
  from: number;
  records: HeardRecord[];
  /** More records are waiting. */
  more: boolean;
  /** No later record is earlier than this. */
  untilMs: number;
  /** What keeps the listeners from hearing everything. */
  troubles: string[];
}

const sizeOf = ({ base64 }: HeardRecord): number => RECORD_BYTES + base64.length;

/** What listeners have heard, numbered and kept, so that any aggregator can go on from where it was. */
export class Journal {
  private readonly session = randomUUID();
  private readonly records = new Map<number, HeardRecord>();
  private first = 0;
  private bytes = 0;

  constructor(
    private readonly listeners: string[],
    private readonly mostBytes = JOURNAL_BYTES,
  ) {}

  readonly add = (listener: number, heard: Heard): void => {
    const record = toRecord(listener, heard);
    this.records.set(this.first + this.records.size, record);
    for (this.bytes += sizeOf(record); this.bytes > this.mostBytes; this.records.delete(this.first++)) {
      this.bytes -= sizeOf(this.records.get(this.first) as HeardRecord);
    }
  };

  page(cursor: Cursor, untilMs: number, troubles: string[] = []): JournalPage {
    const { session, listeners } = this;
    const from = Math.max(this.first, cursor.session === session ? cursor.next : 0);
    const records: HeardRecord[] = [];
    let next = this.records.get(from);
    for (let bytes = 0; next && bytes < PAGE_BYTES; next = this.records.get(from + records.length)) {
      records.push(next);
      bytes += sizeOf(next);
    }
    return {
      version: 1,
      session,
      listeners,
      from,
      records,
      more: !!next,
      untilMs: next?.atMs ?? untilMs,
      troubles,
    };
  }
}

/** Access to a journal, in this process or another. */
export interface Feed {
  name: string;
  /** The next page, or null once the feed has ended for good. It rejects while it cannot be reached. */
  page(cursor: Cursor): Promise<JournalPage | null>;
}
