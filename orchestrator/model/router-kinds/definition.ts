/** What the rest of stormlab may ask about a kind of router. Nothing else decides by a kind's name. */

import type { PrefixRange } from '../../../router-image/ospf/address.js';
import type { RouterCommand } from '../../../router-image/ospf/commands.js';
import type { ExternalRange, InterfaceConfig, RouterConfig } from '../../../router-image/ospf/config.js';
import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import type { Remark } from '../../../router-image/peers/config-file.js';
import type { SettingRules } from './setting-rules.js';

/** The Node program that is started for each router. It answers `DaemonApi` on its standard input and output. */
export interface RouterProgram<Name extends string = string> {
  /** Of its bundle, without `.cjs`. */
  name: Name;
  /** From the package's root, without an extension. */
  entryPoint: string;
  nodeFlags: string[];
  /** For the estimate of a scenario's memory. */
  idleBytes: number;
  bytesPerRoute: number;
  /** What the program takes of the router's memory if it only supervises a daemon. It is added to a limit. */
  supervisorBytes?: number;
  /** Beyond those that every router's container has. */
  capabilities?: string[];
  /** Each router gets its own of these folders, empty. */
  writableFolders?: string[];
}

/**
 * What can be known of a router, besides its CPU time and the next hops in its kernel table.
 * - `adjacencies`: each change of a neighbour's state, and the outcome of each DR election.
 * - `lsas`: each LSA that it originates, installs or removes.
 * - `counters`: its counts of packets, LSAs, retransmissions, drops and SPF runs.
 * - `rejections`: its count of packets that it has refused.
 * - `unacknowledged`: the LSAs that wait for an acknowledgement.
 * - `queues`: the depth of its input queues, and whether work is still to come.
 * - `spf`: each SPF run and its length.
 * - `routes`: each route change, with type and cost. Otherwise its kernel table is watched from outside.
 */
export type Report =
  'adjacencies' | 'lsas' | 'counters' | 'rejections' | 'unacknowledged' | 'queues' | 'spf' | 'routes';

/** Behaviour that differs from the RFCs or from our reading of them, and that stormlab allows for. */
export interface Departures {
  /** An interface without carrier is in Loopback (RFC 2328 §9.1), so its address is a host route (§12.4.1). */
  loopbackWithoutCarrier?: true;
  /** It takes an interface for unnumbered only if the kernel has the far end's address as its peer. */
  needsPeerAddress?: true;
  /** Which active area ranges get no discard route (RFC 2328 §11.1). */
  noDiscardRoutes?: 'for-hidden-ranges' | 'for-any-range';
  /** As an ABR it gives an NSSA its default route as a summary-LSA, not as a type-7 LSA (RFC 3101 §2.7). */
  nssaDefaultAsSummary?: true;
  /** It may drop an interface's neighbours when that loses carrier, or when a setting that Hellos carry changes. */
  mayResetNeighbors?: true;
  /** It installs no other router's route to a prefix that it redistributes itself. */
  prefersOwnExternals?: true;
  /** It uses an HMAC-SHA-256 key as RFC 2104 does, not as RFC 5709 §3.3, and cannot be given the key's hash. */
  plainHmacKeys?: true;
}

/** A sentence for the scenario's author, or false if there is nothing to say. */
export type Message = string | false;

/** What a scenario may not ask of a peer. Each message becomes an error at the place in the scenario. */
export interface Restrictions {
  /** A key under `ospf` that has no rule here must stay at its default. */
  settings: SettingRules;
  /** Keys that we allow for each interface, and of which it has one value for the whole router. */
  routerWideSettings: (keyof OspfSettings)[];
  networkType?(type: InterfaceConfig['type']): Message;
  virtualLink?(settings: OspfSettings): Message;
  prefix?(stub: RouterConfig['stubs'][number]): Message;
  defaultCost?(area: RouterConfig['areas'][number]): Message;
  external?(range: ExternalRange): Message;
  /** Asked when a run starts, since only then is the daemon's version known. */
  version?(version: string, config: RouterConfig): string | null;
}

/** A peer's faults, for which the verdict would otherwise blame the routers around it. Each message is a warning. */
export interface KnownFaults {
  /** For a value that it accepts, and honours only in part or in some versions. */
  setting?(name: keyof OspfSettings, settings: OspfSettings): string[];
  gracefulRestart?: string[];
  // The rest keep the network from converging. Their messages end without a full stop.
  config?(config: RouterConfig): Message[];
  /** For each of its virtual links, with the far end's interfaces in the transit area. */
  virtualLink?(farTypes: InterfaceConfig['type'][]): Message;
  /** For externals that it may translate out of an NSSA. */
  translation?(ranges: ExternalRange[]): Message[];
  /** For prefixes that any router advertises. */
  prefixes?(ranges: PrefixRange[]): Message;
}

/** Another project's OSPF daemon. */
export interface PeerDaemon {
  debianPackage: string;
  /** What a router runs, each a name or a whole path. */
  programs: string[];
  /** The program with which people talk to it. */
  client: string;
  /** The lines of a user's `config` that it is not given. */
  linesLeftOut(text: string): Remark[];
  restrictions: Restrictions;
  knownFaults: KnownFaults;
}

export interface RouterKindDefinition<Program extends string = string> {
  /** Its name in a sentence. */
  title: string;
  program: RouterProgram<Program>;
  /** Null for our own router, which takes every setting, is in the router image and runs in `sim`. */
  peer: PeerDaemon | null;
  commands: readonly RouterCommand['type'][];
  reports: readonly Report[];
  departures: Departures;
}

export interface PeerDefinition<Program extends string = string> extends RouterKindDefinition<Program> {
  peer: PeerDaemon;
}
