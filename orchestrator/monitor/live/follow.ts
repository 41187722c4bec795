import { setTimeout as sleep } from 'node:timers/promises';
import { fromRecord } from '../../../router-image/listener/record.js';
import type { HeardRecord } from '../../../router-image/listener/record.js';
import { MachineError } from '../../errors.js';
import type { Aggregator } from '../analysis/aggregator.js';
import type { Instances } from '../analysis/instances.js';
import { VantagePoint } from '../analysis/area-view.js';
import type { Cursor, Feed, JournalPage } from './journal.js';

const POLL_MS = 200;
/** The others' records wait this long for a feed that has fallen silent, so that all are taken in order. */
const SILENT_FEED_WAIT_MS = 10_000;
const MOST_WAITING = 100_000;

export interface FollowOptions {
  /** Stops following the feeds. */
  signal: AbortSignal;
  /** Takes messages about the feeds themselves, such as a lost connection. */
  say(text: string): void;
}

/** One feed's reader, which asks again from where it was for as long as it takes. */
class FeedReader {
  readonly vantages = new Map<string, VantagePoint>();
  readonly warnings = new Set<string>();
  waiting: { vantage: VantagePoint; record: HeardRecord }[] = [];
  untilMs = 0;
  ended = false;
  private cursor: Cursor = { session: '', next: 0 };
  private answeredMs = performance.now();
  private failure: string | null = null;

  constructor(
    private readonly feed: Feed,
    private readonly say: (text: string) => void,
  ) {}

  get isAwaited(): boolean {
    return !this.ended && performance.now() - this.answeredMs < SILENT_FEED_WAIT_MS;
  }

  /** Fetches one page, and says whether more is waiting. */
  async poll(signal: AbortSignal): Promise<boolean> {
    const name = this.feed.name || 'the lab';
    let page;
    try {
      page = await this.feed.page(this.cursor);
    } catch (error) {
      if (signal.aborted) return false;
      const { message, code } = error as NodeJS.ErrnoException;
      if (this.cursor.session === '') throw new MachineError(`Cannot follow ${name}: ${message || code}.`);
      if (this.failure === null) this.say(`Lost ${name}: ${message || code}. Trying again.`);
      this.failure = `${name} could not be reached at the end, so its last records are missing.`;
      return false;
    }
    if (this.failure !== null && page) this.say(`${name} is back.`);
    this.failure = null;
    this.answeredMs = performance.now();
    this.ended = page === null;
    if (page) this.take(page, name);
    return page?.more ?? false;
  }

  finish(): string[] {
    return [...this.warnings, ...(this.failure === null ? [] : [this.failure])];
  }

  private take({ session, listeners, from, records, untilMs, troubles }: JournalPage, name: string): void {
    const { cursor } = this;
    const lost = from - (session === cursor.session ? cursor.next : 0);
    if (cursor.session !== '' && session !== cursor.session)
      this.warn(`${name} was restarted, and heard nothing meanwhile.`);
    if (cursor.session !== '' && lost > 0)
      this.warn(`${name} could not keep ${lost} of its records until they were fetched.`);
    for (const trouble of troubles) this.warn(`${`${this.feed.name} ${trouble}`.trim()}.`);
    const vantages = listeners.map((listener) => {
      const vantage = this.vantages.get(listener) ?? new VantagePoint(`${this.feed.name} ${listener}`.trim());
      this.vantages.set(listener, vantage);
      return vantage;
    });
    for (const record of records) this.waiting.push({ vantage: vantages[record.listener], record });
    this.cursor = { session, next: from + records.length };
    this.untilMs = untilMs;
  }

  private warn(warning: string): void {
    if (!this.warnings.has(warning)) this.say(warning);
    this.warnings.add(warning);
  }
}

/** Passes on, in order of time, the records before which no feed can still deliver another. */
function release(readers: FeedReader[], aggregator: Aggregator | Instances, untilMs: number): void {
  const due = readers.flatMap((reader) => {
    const { waiting } = reader;
    reader.waiting = waiting.filter(({ record }) => record.atMs > untilMs);
    return waiting.filter(({ record }) => record.atMs <= untilMs);
  });
  for (const { vantage, record } of due.sort((a, b) => a.record.atMs - b.record.atMs)) {
    aggregator.hear(vantage, fromRecord(record));
  }
}

/** Feeds the aggregator until the signal, or the end of every feed. Gives the vantage points' names. */
export async function follow(
  feeds: Feed[],
  aggregator: Aggregator | Instances,
  { signal, say }: FollowOptions,
): Promise<{ sources: string[]; warnings: string[] }> {
  const readers = feeds.map((feed) => new FeedReader(feed, say));
  const keepUp = async (reader: FeedReader): Promise<void> => {
    while (!signal.aborted && !reader.ended) {
      const more = reader.waiting.length < MOST_WAITING && (await reader.poll(signal));
      const untilMs = Math.min(...readers.map((each) => (each.isAwaited ? each.untilMs : Infinity)));
      release(readers, aggregator, untilMs);
      if (untilMs < Infinity && aggregator.totals) aggregator.advance(untilMs);
      if (!more) await sleep(POLL_MS, null, { signal }).catch(() => undefined);
    }
  };
  await Promise.all(readers.map((reader) => reader.poll(signal)));
  const sources = (): string[] =>
    readers.flatMap(({ vantages }) => [...vantages.values()].map(({ name }) => name));
  say(`Listening on ${sources().join(', ')}.`);
  await Promise.all(readers.map(keepUp));
  release(readers, aggregator, Infinity);
  return { sources: sources(), warnings: readers.flatMap((reader) => reader.finish()) };
}
