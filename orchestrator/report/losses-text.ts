/** A run's lost adjacencies in words, for the terminal and for the page. */

import type { EventBasis, ExplainedLoss, Explanation, LossCause } from '../model/losses.js';
import type { EventResult } from '../model/result.js';
import { formatSeconds } from '../model/seconds.js';
import { counted, formatCount } from '../schema/limits.js';
import { listed } from '../schema/wording.js';

export const CAUSE_MEANINGS: Record<LossCause, string> = {
  'hellos-queued': 'Hellos had arrived, and waited',
  'hellos-dropped': 'A full queue dropped the Hellos',
  'hellos-unsent': 'The neighbour was too busy to send Hellos',
  'hellos-lost': 'Hellos were lost on the link',
  bfd: 'BFD declared the neighbour down',
  'exchange-failed': 'The database exchange had to begin again',
  shed: 'The router gave the adjacency up to save itself',
  unknown: 'The evidence does not tell',
};

const BASES: Record<EventBasis, string> = {
  lsas: 'whose LSAs were most of the load',
  link: 'which changed that link',
  router: 'which gave that neighbour its work',
  losses: 'through earlier losses',
  'only-event': 'the only one before it',
};

export const NO_EVIDENCE =
  'This run has no losses.json, as runs of earlier releases have none, so the evidence is missing. Run its scenario.json again for that.';

const MOST_EVENTS = 5;

export const placeOf = ({ link, router, neighbor }: ExplainedLoss): string =>
  link ?? `virtual link ${router}-${neighbor}`;

/** Events are numbered from 1, as on the page. */
function eventInWords(events: readonly EventResult[], event: number): string {
  const known = events.at(event);
  return `event ${event + 1}${known ? ` (${known.description}, at ${formatSeconds(known.atSeconds)})` : ''}`;
}

/** What set the loss off and what fed it. Empty if neither is known. */
export function originOf({ setOffBy, fedBy, fedShare }: ExplainedLoss): string {
  const share = `${Math.round(100 * fedShare)}%`;
  const feeders = `${fedBy.length > 1 ? 'losses' : 'loss'} ${listed(fedBy.map(String), Infinity)}`;
  return [
    setOffBy && `Set off by event ${setOffBy.event + 1}, ${BASES[setOffBy.basis]}.`,
    fedBy.length > 0 && `Fed by ${feeders}, with ${share} of the load.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export const lossLine = (loss: ExplainedLoss): string =>
  `${placeOf(loss)} at ${formatSeconds(loss.seconds)}, ${loss.cause}: ${loss.evidence}.`;

/** The longest run of losses of which each fed the next. */
export function longestChain(losses: readonly ExplainedLoss[]): ExplainedLoss[] {
  const chains = new Map<number, ExplainedLoss[]>();
  const longer = (a: ExplainedLoss[], b: ExplainedLoss[]): ExplainedLoss[] => (b.length > a.length ? b : a);
  for (const loss of losses)
    chains.set(loss.number, [...loss.fedBy.map((each) => chains.get(each) ?? []).reduce(longer, []), loss]);
  return [...chains.values()].reduce(longer, []);
}

/** Which events set the losses off, and how far the losses fed one another. */
export function chainLines(explanation: Explanation, events: readonly EventResult[]): string[] {
  const { total, fed, losses } = explanation;
  const [shown, rest] = [explanation.events.slice(0, MOST_EVENTS), explanation.events.slice(MOST_EVENTS)];
  const sum = (some: typeof shown): number => some.reduce((all, each) => all + each.losses, 0);
  const untraced = total - sum(explanation.events);
  const were = (count: number): string => counted(count, 'loss was', 'losses were');
  const chain = longestChain(losses).map((loss) => `${loss.number} (${placeOf(loss)})`);
  const ends =
    chain.length > 6 ? [...chain.slice(0, 3), `${chain.length - 5} more`, ...chain.slice(-2)] : chain;
  return [
    ...shown.map(({ event, losses: count }) => `${were(count)} set off by ${eventInWords(events, event)}.`),
    rest.length > 0 && `${were(sum(rest))} set off by ${counted(rest.length, 'other event')}.`,
    untraced > 0 && `${were(untraced)} not traced to an event.`,
    fed > 0
      ? `${were(fed)} fed by earlier ones, whose LSAs or database exchanges were part of the load.`
      : total > 1 && 'No loss is seen to have fed another.',
    chain.length > 1 && `The longest chain: ${ends.join(' → ')}.`,
  ].filter((line) => line !== false);
}

/** Null if every loss is there one by one. */
export function keptNote({ total, losses }: Explanation): string | null {
  if (losses.length === total) return null;
  return `All ${formatCount(total)} are counted, and the first ${formatCount(losses.length)} were kept one by one.`;
}
