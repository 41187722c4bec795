import type { Table } from '../daemon/api.js';
import type { RouterConfig } from '../ospf/config.js';
import type { Remark } from './config-file.js';

/** What a peer's process answers besides `DaemonApi`. */
export interface PeerApi {
  /** The daemon's version, such as "10.3". */
  version(): string;
  /** Has the daemon read its configuration with the user's lines, before there are links. Those lines then stay in force. */
  tryOut(config: RouterConfig, userLines: string): Promise<{ rejection?: Remark; remarks?: Remark[] }>;
}

/** Drives one kind of OSPF daemon. Calls come one at a time, except for `crash`. */
export interface Peer extends Pick<PeerApi, 'version'> {
  /** The number that marks its routes in the kernel. */
  readonly routeProtocol: number;
  /** As in `PeerApi`, but it throws a `ConfigRejected`. It leaves nothing running. */
  tryOut(config: RouterConfig, userLines: string): Promise<Remark[]>;
  start(config: RouterConfig, afterGracefulStop: boolean): Promise<void>;
  /** Applies whatever differs from the last configuration, externals included. */
  update(config: RouterConfig): Promise<void>;
  prepareRestart(): Promise<void>;
  /** Leaves the kernel's routes in place. */
  stopGracefully(): Promise<void>;
  /** Kills it at once. A call that is under way may then fail. */
  crash(): Promise<void>;
  /** The table as the daemon prints it. */
  show(table: Table): Promise<string>;
}
