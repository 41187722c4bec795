import { parseAddress } from '../../ospf/address.js';
import type { NeighborState } from '../../ospf/host.js';
import type { DaemonNews, LogReader } from '../daemon-log.js';
import { SHARED_LOG } from '../shared-log.js';

/** With `debug { events }` in the protocol, these give the lines that `BirdLog` reads. */
export const BIRD_LOG_LINES = [`log "${SHARED_LOG}" { trace, remote };`, 'timeformat log "%T.%6f";'];

const CHANGE = /Neighbor ([\d.]+) on (\S+) changed state from (\S+) to (\S+)/;
const RENAMED = /Neighbor ([\d.]+) on (\S+) changed Router ID to ([\d.]+)/;

/** BIRD does not name the event with a change of state. For these it writes a line just before. */
const ANNOUNCED: [words: RegExp, cause: string][] = [
  [/Inactivity timer expired for nbr/, 'InactivityTimer'],
  [/Graceful restart timer expired for nbr/, 'InactivityTimer'],
  [/BFD session down for nbr/, 'BfdDown'],
  [/Bad LS(REQ|UPD) packet from nbr|LSA is missing/, 'BadLSReq'],
];

/** The only other event that makes that change (RFC 2328 §10.3). */
function eventOf(from: string, to: NeighborState): string {
  switch (to) {
    case 'Down':
      return 'KillNbr';
    case 'Init':
      return from === 'Down' ? 'HelloReceived' : '1-WayReceived';
    case '2-Way':
      return from === 'Init' ? '2-WayReceived' : 'AdjOK?';
    case 'ExStart':
      return { Init: '2-WayReceived', '2-Way': 'AdjOK?' }[from] ?? 'SeqNumberMismatch';
    case 'Exchange':
      return 'NegotiationDone';
    default:
      return from === 'Exchange' ? 'ExchangeDone' : 'LoadingDone';
  }
}

export class BirdLog implements LogReader {
  readonly keywords = /Neighbor | nbr |table calculation\n|Shutdown requested/g;
  private announced: string | undefined;

  read(line: string): DaemonNews | null {
    const { announced } = this;
    this.announced = ANNOUNCED.find(([words]) => words.test(line))?.[1];
    if (line.endsWith('Starting routing table calculation')) return { type: 'spf' };
    if (line.endsWith('Shutdown requested')) return { type: 'reset' };
    const [, id = '', interfaceName, ...rest] = CHANGE.exec(line) ?? RENAMED.exec(line) ?? [];
    const neighborId = parseAddress(id);
    if (neighborId === null) return null;
    const newId = parseAddress(rest[0]);
    if (newId !== null) return { type: 'renamed', interfaceName, neighborId, newId };
    const to = (rest[1] === 'Attempt' ? 'Down' : rest[1]) as NeighborState;
    const fits = to === (announced === 'BadLSReq' ? 'ExStart' : 'Down');
    const cause = (fits && announced) || eventOf(rest[0], to);
    return { type: 'neighbor', interfaceName, neighborId, to, cause };
  }
}
