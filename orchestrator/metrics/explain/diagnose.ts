/** The cause of a loss, and its evidence in words. */

import { formatAddress } from '../../../router-image/ospf/address.js';
import type { Backlog, LsaCount, LsaGroup, Silence } from '../../../router-image/ospf/evidence/evidence.js';
import type { LossCause } from '../../model/losses.js';
import { formatSeconds } from '../../model/seconds.js';
import { counted } from '../../schema/limits.js';
import { listed } from '../../schema/wording.js';
import type { GroundTruth } from '../ground-truth.js';
import type { End, Fall } from './fall.js';
import { helloFates } from './hellos.js';
import type { HelloFates } from './hellos.js';
import type { HostHistory } from './host-history.js';

export interface Diagnosis {
  cause: LossCause;
  evidence: string;
  /** For Hellos that were not sent: whether SPF took most of that time. */
  inSpf?: boolean;
}

const LSA_NAMES: Record<number, [one: string, many: string] | undefined> = {
  1: ['router-LSA', 'router-LSAs'],
  2: ['network-LSA', 'network-LSAs'],
  3: ['summary', 'summaries'],
  4: ['ASBR summary', 'ASBR summaries'],
  5: ['external', 'externals'],
  7: ['NSSA external', 'NSSA externals'],
  10: ['TE LSA', 'TE LSAs'],
};

const namesOfType = (type: number): [string, string] =>
  LSA_NAMES[type] ?? [`LSA of type ${type}`, `LSAs of type ${type}`];

function originOf(truth: GroundTruth, { advertisingRouter: id }: LsaGroup): string {
  const router = truth.routersById.get(id);
  return router === undefined ? formatAddress(id) : truth.nameOf(router);
}

const time = (ms: number): string => formatSeconds(ms / 1000);
const percent = (share: number): string => `${Number((100 * share).toPrecision(5))}%`;

/** Such as "mostly externals from r1". Empty where no type is more than half of `total`. */
function mostly(truth: GroundTruth, groups: readonly LsaGroup[], total: number): string {
  const sum = (some: readonly LsaGroup[]): number => some.reduce((all, { count }) => all + count, 0);
  const type = groups.at(0)?.type ?? 0;
  const alike = groups.filter((group) => group.type === type);
  if (2 * sum(alike) <= total || alike.length === 0) return '';
  const enough = alike.findIndex((_, index) => 2 * sum(alike.slice(0, index + 1)) > total) + 1;
  const names = alike.slice(0, enough).map((group) => originOf(truth, group));
  return `mostly ${namesOfType(type)[1]} from ${enough > 3 ? 'many routers' : listed(names)}`;
}

function lsasInWords(truth: GroundTruth, { lsas, groups }: LsaCount): string {
  if (groups.length === 1)
    return `${counted(lsas, ...namesOfType(groups[0].type))} from ${originOf(truth, groups[0])}`;
  return [counted(lsas, 'LSA'), mostly(truth, groups, lsas)].filter(Boolean).join(', ');
}

/** Such as "212 updates and 9 other packets, mostly externals from r1". */
function backlogInWords(
  truth: GroundTruth,
  { packets, updates, acks, groups, lsas, exchanges }: Backlog,
): string {
  const others = packets - updates - acks;
  const parts = [
    ...(updates > 0 ? [counted(updates, 'update')] : []),
    ...(acks > 0 ? [counted(acks, 'acknowledgement')] : []),
    ...(others > 0 ? [counted(others, others < packets ? 'other packet' : 'packet')] : []),
  ];
  const exchanged = exchanges.reduce((sum, each) => sum + each.packets, 0);
  const kind = 2 * exchanged > packets ? 'mostly of database exchanges' : mostly(truth, groups, lsas);
  return [listed(parts), kind].filter(Boolean).join(', ');
}

function queueInWords(truth: GroundTruth, { name, report }: End): string {
  const backlog = report?.evidence?.backlog;
  return backlog && backlog.packets > 0
    ? `; ${name}'s input queue held ${backlogInWords(truth, backlog)}`
    : '';
}

function waited(truth: GroundTruth, { near }: Fall, { waitingMs, untilMs }: Silence, hellos: number): string {
  const { backlog, installed } = near.report.evidence ?? {};
  const wait = time(untilMs - waitingMs[0]);
  const [arrived, last] =
    hellos === 1
      ? [`1 Hello had arrived and waited for ${wait}`, '']
      : [`${hellos} Hellos had arrived and waited, the first for ${wait}`, 'the last '];
  if (!backlog) return `${arrived}, unread in its socket`;
  if (installed?.lsas) return `${arrived}, while ${near.name} installed ${lsasInWords(truth, installed)}`;
  if (backlog.packets < hellos) return `${arrived}, while ${near.name} was busy with other work`;
  return `${arrived}, ${last}behind ${backlogInWords(truth, backlog)}`;
}

function onTheLine(truth: GroundTruth, { far }: Fall): string {
  if (!far.impairment) return ' on their way across the transit area';
  const { loss, corrupt, bitsPerSecond, jitterMs } = far.impairment;
  const sent = far.report?.evidence?.unacknowledged;
  const facts = [
    loss > 0 && `loses ${percent(loss)} of its packets`,
    corrupt > 0 && `corrupts ${percent(corrupt)} of its packets`,
    jitterMs >= far.settings.helloIntervalMs && `has ${time(jitterMs)} of jitter`,
    bitsPerSecond !== null && `carries ${(bitsPerSecond / 1000).toLocaleString('en-US')} kbit/s`,
  ].filter((fact) => fact !== false);
  return (
    (facts.length > 0 ? ` on the link, which ${listed(facts)}` : ' on the link') +
    (sent?.lsas ? `; ${far.name} awaited acknowledgements of ${lsasInWords(truth, sent)}` : '')
  );
}

function unseen({ near, far }: Fall, doubt: NonNullable<HelloFates['doubt']>): string {
  switch (doubt) {
    case 'no-report':
      return `${far.name} did not report whether it had sent its Hellos`;
    case 'socket-drops':
      return `${far.name} sent its Hellos, but full sockets dropped packets then, and may have dropped those`;
    case 'stall':
      return `${far.name} sent its Hellos, but ${near.name} was held up then, so they may have lain in its socket`;
  }
}

function diagnoseSilence(
  truth: GroundTruth,
  fall: Fall,
  silence: Silence,
  hosts: readonly HostHistory[],
): Diagnosis {
  const { near, far } = fall;
  const { counts, fate, doubt, gap } = helloFates(fall, silence, hosts);
  const heard = `${near.name} heard nothing from ${far.name} for ${time(silence.untilMs - silence.fromMs)}`;
  const besides = [
    fate !== 'queued' && counts.queued > 0 && `${counted(counts.queued, 'Hello')} still waited`,
    fate !== 'dropped' &&
      counts.dropped > 0 &&
      `the full queue had dropped ${counted(counts.dropped, 'Hello')}`,
    fate !== 'unsent' &&
      counts.unsent > 0 &&
      `${far.name} had left ${counted(counts.unsent, 'Hello')} unsent`,
  ].filter((part) => part !== false);
  const found = (cause: LossCause, words: string): Diagnosis => ({
    cause,
    evidence: [heard, words, ...besides].join('; '),
  });
  switch (fate) {
    case 'queued':
      return found('hellos-queued', waited(truth, fall, silence, counts.queued));
    case 'inSocket':
      return found(
        'hellos-queued',
        `${counted(counts.inSocket, 'Hello')} had arrived and lay in its socket while it did not get to run`,
      );
    case 'dropped':
      return found(
        'hellos-dropped',
        `${counted(counts.dropped, 'Hello')} had arrived and found its ${near.isPeer ? 'socket' : 'queue'} full` +
          queueInWords(truth, near),
      );
    case 'untraced':
      return found(
        'unknown',
        `${counted(counts.untraced, 'Hello')} had arrived, ` +
          (near.isPeer
            ? 'and nothing shows whether its full socket dropped or kept them'
            : 'and it refused them'),
      );
    case 'unsent': {
      const [fromMs, untilMs] = gap ?? [silence.fromMs, silence.untilMs];
      const most = (spans: HostHistory['stalls']): boolean =>
        2 * spans.coverMs(fromMs, untilMs) > untilMs - fromMs;
      const { spfRuns, stalls } = hosts[far.router];
      const why = most(spfRuns)
        ? ', most of it in SPF'
        : most(stalls)
          ? ', for most of which it was stalled'
          : '';
      const installed = far.report?.evidence?.installedInGap;
      const work = installed?.lsas ? `, and meanwhile installed ${lsasInWords(truth, installed)}` : '';
      const words = `${far.name} sent no Hello for ${time(untilMs - fromMs)}${why}${work}`;
      return { ...found('hellos-unsent', words), inSpf: most(spfRuns) };
    }
    case 'lost':
      if (doubt) return found('unknown', unseen(fall, doubt));
      return found(
        'hellos-lost',
        `${far.name} sent Hellos that were lost or held up${onTheLine(truth, fall)}`,
      );
  }
}

export function diagnose(truth: GroundTruth, fall: Fall, hosts: readonly HostHistory[]): Diagnosis {
  const { near, far, link } = fall;
  const { cause, evidence } = near.report;
  const unknown = (words: string): Diagnosis => ({ cause: 'unknown', evidence: words });
  const failed = (words: string): Diagnosis => ({
    cause: 'exchange-failed',
    evidence: `${near.name} began the database exchange again, since ${words}`,
  });
  switch (cause) {
    case 'InactivityTimer': {
      const silence = evidence?.silence;
      const logged = `${near.name} logged that its inactivity timer fired for ${far.name}`;
      if (silence?.read)
        return unknown(
          `${logged}, though it had read ${counted(silence.read, 'Hello')} within the dead interval`,
        );
      return silence ? diagnoseSilence(truth, fall, silence, hosts) : unknown(logged);
    }
    case 'BfdDown':
      return {
        cause: 'bfd',
        evidence: `${near.name}'s BFD session with ${far.name} went down${queueInWords(truth, near)}`,
      };
    case 'Shed':
      return {
        cause: 'shed',
        evidence: `${near.name} shed its adjacency with ${far.name} under high congestion${queueInWords(truth, near)}`,
      };
    case 'DatabaseLimit':
      return {
        cause: 'shed',
        evidence: `${near.name} gave up ${far.name} since its database was over its limit`,
      };
    case 'SeqNumberMismatch':
      return failed(`a Database Description from ${far.name} came out of sequence`);
    case 'BadLSReq':
      return failed(`a Link State Request between it and ${far.name} could not be met`);
    case 'ResyncTimeout':
      return failed(`${far.name} did not resynchronise in time`);
    case '1-WayReceived':
      return unknown(`a Hello from ${far.name} did not list ${near.name}, and ${far.name} reported no cause`);
    default:
      return unknown(
        link === null && cause === 'KillNbr'
          ? `${near.name} had lost its path to ${far.name} across the transit area`
          : `${near.name} gave up ${far.name} on the event ${cause}`,
      );
  }
}
