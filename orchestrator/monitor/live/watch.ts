import { once } from 'node:events';
import { printable } from '../../report/terminal.js';
import { Aggregator } from '../analysis/aggregator.js';
import type { Analysis } from '../analysis/analysis.js';
import { summarize } from '../analysis/summarize.js';
import { analyzeCaptures } from '../analyze.js';
import type { AnalysisOptions } from '../analyze.js';
import { openSources } from '../capture/source.js';
import type { Presentation } from '../output/present.js';
import { Announcer } from './announcer.js';
import type { Announcement } from './announcer.js';
import { follow } from './follow.js';
import { serveFeed } from './http-feed.js';
import type { Feed } from './journal.js';

const say = (text: string): void => console.error(printable(text));

function printer({ json, ndjson }: Presentation): (announcement: Announcement) => void {
  if (ndjson) return (announcement) => console.log(JSON.stringify(announcement));
  return ({ time, area, text }) => {
    const line = printable(
      `${time.slice(0, -1).replace('T', ' ')}  ${area === null ? '' : `area ${area}  `}${text}`,
    );
    (json ? process.stderr : process.stdout).write(`${line}\n`);
  };
}

/** Prints changes as they happen, until the signal. With no feeds, it reads a capture from standard input. */
export async function watch(
  feeds: Feed[],
  options: AnalysisOptions,
  presentation: Presentation,
  signal: AbortSignal,
): Promise<Analysis> {
  const watcher = new Announcer(printer(presentation));
  if (feeds.length === 0) return analyzeCaptures(openSources(['-'], signal), { ...options, watcher });
  const aggregator = new Aggregator({ ...options, watcher });
  const followed = await follow(feeds, aggregator, { signal, say });
  return summarize(aggregator, { ...followed, baselines: options.baselines });
}

/** Only listens, for aggregators elsewhere, until the signal. */
export async function serveUntil(feed: Feed, address: string, signal: AbortSignal): Promise<void> {
  const server = await serveFeed(feed, address);
  say(`Serving what is heard on ${address}. Follow it with: stormlab monitor --from ${address}`);
  if (!signal.aborted) await once(signal, 'abort');
  server.close();
  server.closeAllConnections();
}
