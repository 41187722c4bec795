import { parseAddress } from '../../ospf/address.js';
import type { NeighborState } from '../../ospf/host.js';
import type { DaemonNews, LogReader } from '../daemon-log.js';
import { SHARED_LOG } from '../shared-log.js';

/** With `log-adjacency-changes detail` under `router ospf`, these give the lines that `FrrLog` reads. */
export const FRR_LOG_LINES = [
  `log file ${SHARED_LOG} debugging`,
  'log timestamp precision 6',
  'debug ospf bfd',
];

/** Older versions give no address. The interface is its name, a colon and its address. */
const CHANGE =
  /AdjChg: Nbr ([\d.]+)(?:, NbrIP ([\d.]+))? ?(?:\(.*?\))? on ([^:\s]+)\S*: \S+ -> (\S+) \((.+?)\)/;

/** FRR then fires the neighbour's inactivity timer. */
const BFD_DOWN = /NSM\[([^:\s]+)\S*:([\d.]+)\]: BFD Down/;

const STATES: Record<string, NeighborState> = { Deleted: 'Down', Attempt: 'Down', DependUpon: 'Down' };
const EVENTS: Record<string, string> = { PacketReceived: 'HelloReceived' };

export class FrrLog implements LogReader {
  readonly keywords = /AdjChg|BFD Down/g;
  private readonly failedSessions = new Set<string>();

  read(line: string): DaemonNews | null {
    const session = BFD_DOWN.exec(line);
    if (session) this.failedSessions.add(`${session[1]} ${session[2]}`);
    const [, id = '', address = '', interfaceName, to, cause] = CHANGE.exec(line) ?? [];
    const neighborId = parseAddress(id);
    if (neighborId === null) return null;
    const isBfd = this.failedSessions.delete(`${interfaceName} ${id}`) && cause === 'InactivityTimer';
    return {
      type: 'neighbor',
      interfaceName,
      neighborId,
      address: parseAddress(address) ?? undefined,
      to: STATES[to] ?? (to as NeighborState),
      cause: isBfd ? 'BfdDown' : (EVENTS[cause] ?? cause),
    };
  }
}
