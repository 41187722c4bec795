import { setTimeout as sleep } from 'node:timers/promises';
import { fromRecord } from '../../../router-image/listener/record.js';
import type { HeardRecord } from '../../../router-image/listener/record.js';
import { MachineError } from '../../errors.js';
import type { Aggregator } from '../analysis/aggregator.js';
import type { Instances } from '../analysis/instances.js';
import { Vantage } from '../analysis/view.js';
import type { Cursor, Feed, JournalPage } from './journal.js';

const POLL_MS = 200;
/** The others' records wait this long for a feed that has fallen silent, so that all are taken in order. */
const PATIENCE_MS = 10_000;
const MOST_WAITING = 100_000;

export interface FollowOptions {
  /** Ends it. */
  signal: AbortSignal;
  /** News of the feeds themselves. */
  say(text: string): void;
}

/** One feed's reader, which asks again from where it was for as long as it takes. */
class Follower {
  readonly vantages = new Map<string, Vantage>();
  readonly warnings = new Set<string>();
  waiting: { vantage: Vantage; record: HeardRecord }[] = [];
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
    return !this.ended && performance.now() - this.answeredMs < PATIENCE_MS;
  }

  /** Says whether more is waiting. */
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
      const vantage = this.vantages.get(listener) ?? new Vantage(`${this.feed.name} ${listener}`.trim());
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

/** Hands on, in order of time, all that no feed can still get ahead of. */
function release(followers: Follower[], aggregator: Aggregator | Instances, untilMs: number): void {
  const due = followers.flatMap((follower) => {
    const { waiting } = follower;
    follower.waiting = waiting.filter(({ record }) => record.atMs > untilMs);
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
  const followers = feeds.map((feed) => new Follower(feed, say));
  const keepUp = async (follower: Follower): Promise<void> => {
    while (!signal.aborted && !follower.ended) {
      const more = follower.waiting.length < MOST_WAITING && (await follower.poll(signal));
      const untilMs = Math.min(...followers.map((each) => (each.isAwaited ? each.untilMs : Infinity)));
      release(followers, aggregator, untilMs);
      if (untilMs < Infinity && aggregator.ledger) aggregator.advance(untilMs);
      if (!more) await sleep(POLL_MS, null, { signal }).catch(() => undefined);
    }
  };
  await Promise.all(followers.map((follower) => follower.poll(signal)));
  const sources = (): string[] =>
    followers.flatMap(({ vantages }) => [...vantages.values()].map(({ name }) => name));
  say(`Listening on ${sources().join(', ')}.`);
  await Promise.all(followers.map(keepUp));
  release(followers, aggregator, Infinity);
  return { sources: sources(), warnings: followers.flatMap((follower) => follower.finish()) };
}
