import { once } from 'node:events';
import { printable } from '../../report/terminal.js';
import type { Analysis } from '../analysis/analysis.js';
import { Instances } from '../analysis/instances.js';
import { summarizeInstances } from '../analysis/summarize-instances.js';
import { analyzeCaptures } from '../analyze.js';
import type { AnalysisOptions } from '../analyze.js';
import { openSources } from '../capture/source.js';
import type { Presentation } from '../output/present.js';
import { ChangeAnnouncer } from './announcer.js';
import type { Announcement } from './announcer.js';
import { follow } from './follow.js';
import { serveFeed } from './http-feed.js';
import type { Feed } from './journal.js';

const say = (text: string): void => console.error(printable(text));

function printer({ json, ndjson }: Presentation): (announcement: Announcement) => void {
  if (ndjson) return (announcement) => console.log(JSON.stringify(announcement));
  return ({ time, instance, area, text }) => {
    const line = printable(
      `${time.slice(0, -1).replace('T', ' ')}  ${instance ? `instance ${instance}  ` : ''}${area === null ? '' : `area ${area}  `}${text}`,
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
  const print = printer(presentation);
  let found = 0;
  const subscriberOf = (instance: number): ChangeAnnouncer => {
    found = instance;
    if (instance > 1) say(`Found another instance of OSPF, number ${instance}.`);
    return new ChangeAnnouncer((announcement) =>
      print(found > 1 ? { ...announcement, instance } : announcement),
    );
  };
  if (feeds.length === 0) return analyzeCaptures(openSources(['-'], signal), { ...options, subscriberOf });
  const instances = new Instances({ ...options, subscriberOf });
  const followed = await follow(feeds, instances, { signal, say });
  return summarizeInstances(instances, { ...followed, baselines: options.baselines });
}

/** Only listens, for aggregators elsewhere, until the signal. */
export async function serveUntil(feed: Feed, address: string, signal: AbortSignal): Promise<void> {
  const server = await serveFeed(feed, address);
  say(`Serving what is heard on ${address}. Follow it with: stormlab monitor --from ${address}`);
  if (!signal.aborted) await once(signal, 'abort');
  server.close();
  server.closeAllConnections();
}
