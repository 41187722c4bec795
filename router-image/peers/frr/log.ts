import { parseAddress } from '../../ospf/address.js';
import type { NeighborState } from '../../ospf/host.js';
import type { DaemonNews, LogReader } from '../daemon-log.js';
import { SHARED_LOG } from '../shared-log.js';

/** With `log-adjacency-changes detail` under `router ospf`, these give the lines that `FrrLog` reads. */
export const FRR_LOG_LINES = [`log file ${SHARED_LOG} informational`, 'log timestamp precision 6'];

/** Before FRR 8.2 it has no address. The interface is its name, a colon and its address. */
const CHANGE =
  /AdjChg: Nbr ([\d.]+)(?:, NbrIP ([\d.]+))? ?(?:\(.*?\))? on ([^:\s]+)\S*: \S+ -> (\S+) \((.+?)\)/;

const STATES: Record<string, NeighborState> = { Deleted: 'Down', Attempt: 'Down', DependUpon: 'Down' };
const EVENTS: Record<string, string> = { PacketReceived: 'HelloReceived' };

export class FrrLog implements LogReader {
  readonly keywords = /AdjChg/g;

  read(line: string): DaemonNews | null {
    const [, id = '', address = '', interfaceName, to, cause] = CHANGE.exec(line) ?? [];
    const neighborId = parseAddress(id);
    if (neighborId === null) return null;
    return {
      type: 'neighbor',
      interfaceName,
      neighborId,
      address: parseAddress(address) ?? undefined,
      to: STATES[to] ?? (to as NeighborState),
      cause: EVENTS[cause] ?? cause,
    };
  }
}
