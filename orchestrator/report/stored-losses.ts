/** Reads back why a run's adjacencies fell. */

import { createReadStream, existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { InputError } from '../errors.js';
import { LOSS_CAUSES, MOST_LOSSES_KEPT } from '../model/losses.js';
import type { ExplainedLoss, Explanation, LossCause } from '../model/losses.js';
import { listOf, objectOf, readShaped } from './stored-files.js';

const [text, number, cause] = [{ type: 'string' }, { type: 'number' }, { enum: LOSS_CAUSES }];
const textOrNull = { ...text, nullable: true };

const SHAPE = objectOf({
  total: number,
  fed: number,
  causes: listOf({ cause, losses: number, remedies: listOf({ set: textOrNull, why: text }) }),
  events: listOf({ event: number, losses: number }),
  losses: listOf({
    number,
    seconds: number,
    link: textOrNull,
    router: text,
    neighbor: text,
    cause,
    evidence: text,
    setOffBy: { ...objectOf({ event: number, basis: text }), nullable: true },
    fedBy: { type: 'array', items: number },
    fedShare: number,
  }),
});

type LoggedLoss = Pick<ExplainedLoss, 'seconds' | 'link' | 'router' | 'neighbor'> & { cause: string };

const CAUSE_OF_EVENT = new Map<string, LossCause>([
  ['Shed', 'shed'],
  ['BadLSReq', 'exchange-failed'],
]);

/** The log tells when and where each fell, and on which event of the neighbour state machine. */
async function fromLog(file: string, total: number): Promise<Explanation> {
  const losses: ExplainedLoss[] = [];
  const counts = new Map<LossCause, number>([['unknown', total]]);
  const lines = total > 0 && existsSync(file) ? createInterface({ input: createReadStream(file) }) : [];
  for await (const line of lines) {
    if (!line.includes('"loss":true')) continue;
    const { seconds, link, router, neighbor, cause: event } = JSON.parse(line) as LoggedLoss;
    const found = CAUSE_OF_EVENT.get(event) ?? 'unknown';
    counts.set('unknown', (counts.get('unknown') ?? 0) - 1).set(found, (counts.get(found) ?? 0) + 1);
    if (losses.length === MOST_LOSSES_KEPT) continue;
    const evidence = `${router} gave up ${neighbor} on the event ${event}`;
    const origin = { setOffBy: null, fedBy: [], fedShare: 0 };
    losses.push({
      number: losses.length + 1,
      seconds,
      link,
      router,
      neighbor,
      cause: found,
      evidence,
      ...origin,
    });
  }
  const causes = [...counts]
    .filter(([, count]) => count > 0)
    .sort((a, b) => b[1] - a[1])
    .map(([each, count]) => ({ cause: each, losses: count, remedies: [] }));
  return { version: 1, total, causes, events: [], fed: 0, losses, lacksEvidence: true };
}

/** `total` is the run's `adjacencyLosses`. */
export async function readExplanation(folder: string, total: number | null): Promise<Explanation> {
  const [own, file] = ['losses.json', 'events.ndjson'].map((name) => join(folder, name));
  if (existsSync(own)) return readShaped(own, SHAPE, 1);
  try {
    return await fromLog(file, total ?? 0);
  } catch (error) {
    throw new InputError(`Cannot read ${file}: ${(error as Error).message}`);
  }
}
