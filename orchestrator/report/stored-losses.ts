/** Reads back why a run's adjacencies fell. */

import { createReadStream, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Ajv } from 'ajv';
import type { SchemaObject } from 'ajv';
import { InputError } from '../errors.js';
import { LOSS_CAUSES, MOST_LOSSES_KEPT } from '../model/losses.js';
import type { ExplainedLoss, Explanation, LossCause } from '../model/losses.js';

const objectOf = (properties: Record<string, SchemaObject>): SchemaObject => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
});
const listOf = (items: SchemaObject): SchemaObject => ({ type: 'array', items });
const [text, number, cause] = [{ type: 'string' }, { type: 'number' }, { enum: LOSS_CAUSES }];
const textOrNull = { ...text, nullable: true };

const SHAPE = objectOf({
  total: number,
  fed: number,
  causes: listOf(
    objectOf({ cause, losses: number, remedies: listOf(objectOf({ set: textOrNull, why: text })) }),
  ),
  events: listOf(objectOf({ event: number, losses: number })),
  losses: listOf(
    objectOf({
      number,
      seconds: number,
      link: textOrNull,
      router: text,
      neighbor: text,
      cause,
      evidence: text,
      setOffBy: { ...objectOf({ event: number, basis: text }), nullable: true },
      fedBy: listOf(number),
      fedShare: number,
    }),
  ),
});

function fromFile(file: string): Explanation {
  const data = JSON.parse(readFileSync(file, 'utf8').replace(/^\ufeff/, '')) as { version?: number } | null;
  if ((data?.version ?? 0) > 1) throw new Error('it was written by a later version of stormlab.');
  const ajv = new Ajv({ meta: false, validateSchema: false, code: { optimize: false } });
  const fault = ajv.validate(SHAPE, data) ? undefined : ajv.errors?.[0];
  if (fault)
    throw new Error(
      `it is not as stormlab wrote it (${fault.instancePath || 'the whole'} ${fault.message}).`,
    );
  return data as Explanation;
}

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
  const hasOwn = existsSync(join(folder, 'losses.json'));
  const file = join(folder, hasOwn ? 'losses.json' : 'events.ndjson');
  try {
    return hasOwn ? fromFile(file) : await fromLog(file, total ?? 0);
  } catch (error) {
    throw new InputError(`Cannot read ${file}: ${(error as Error).message}`);
  }
}
