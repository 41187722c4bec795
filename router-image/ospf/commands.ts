import type { PrefixRange } from './address.js';
import type { ExternalRange, RouterConfig } from './config.js';

export type RouterCommand =
  /** A prefix that is already there takes the new metric, type, forwarding address and tag. */
  | { type: 'add-externals'; ranges: ExternalRange[] }
  | { type: 'withdraw-externals'; ranges: PrefixRange[] }
  /**
   * Takes on any change but to the number and addresses of interfaces. `externals` changes none: it says
   * what the router has been offered so far. A new router ID flushes the old LSAs and starts afresh.
   */
  | { type: 'reconfigure'; config: RouterConfig }
  /** Refreshes a random share of the router's own LSAs, each at a random moment of the window. */
  | { type: 'refresh'; fraction: number; windowMs: number }
  /**
   * Originates the index-th own LSA of a kind (modulo their number) with contents that differ and change
   * no route.
   */
  | { type: 'renew'; lsa: 'router' | 'te' | 'external'; index: number }
  /** Asks the neighbours for help with a graceful restart (RFC 3623). The host then stops the router. */
  | { type: 'prepare-restart' }
  /** These interfaces, and no others, keep their adjacencies but neither flood nor describe the database. */
  | { type: 'mute'; interfaces: number[] }
  /** Every hold-down and penalty runs out at once, as after a long quiet spell. */
  | { type: 'rest' }
  /** All protocol state is lost, but for what `databaseBackup` keeps. */
  | { type: 'lose-database' };
