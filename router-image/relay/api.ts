import type { LinkTotals, Shaping, WiredMonitor } from '../fabric/api.js';
import type { Link } from '../fabric/layout.js';

/** What the fabric asks of the relay, which in return sends what it captures. Ports are kernel indexes. */
export interface RelayApi {
  connect(links: Link[], capture: boolean, monitors: WiredMonitor[]): void;
  shape(port: number, shaping: Shaping): void;
  carrier(port: number, up: boolean): void;
  totals(): LinkTotals;
  flushCapture(): void;
}
