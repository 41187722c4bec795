/** A scenario with every choice made: plain data, in milliseconds. Routers and links are their indexes. */

import type { ListenerConfig } from '../../router-image/listener/config.js';
import type { Impairment } from '../../router-image/fabric/api.js';
import type { RouterCommand } from '../../router-image/ospf/commands.js';
import type { RouterConfig } from '../../router-image/ospf/config.js';
import type { CostModel } from '../../router-image/ospf/costs.js';
import type { ConfigFile } from '../../router-image/peers/config-file.js';
import type { PluginCode } from '../../router-image/plugins/plugin.js';
import type { PeerKind, RouterKind } from './router-kinds/index.js';
import type { RuntimeName } from './runtimes.js';

export type { PeerKind, RouterKind, RuntimeName };

export interface Limits {
  /** Share of one core. */
  cpu: number | null;
  processing: CostModel | null;
  /** `processing` is another daemon's CPU time under that share, so in `sim` our own daemon's costs play no part. */
  imitates?: true;
}

export interface PlannedConfigFile extends ConfigFile {
  /** Absolute. */
  path: string;
  /** What a run folder keeps, with placeholders for keys. */
  copy: { file: string; text: string };
}

export interface PlannedRouter {
  /** The user's text: never part of a command, a path or a kernel name. */
  name: string;
  kind: RouterKind;
  /** A peer's `image` and `config`. */
  image?: string;
  configFile?: PlannedConfigFile;
  config: RouterConfig;
  /** Applied by a `limit` action once the network has first converged. */
  limits: Limits;
  /** Holds from the start. */
  memoryBytes: number | null;
  /** On a map with y upward, where the topology has one. */
  position: { x: number; y: number } | null;
}

export type { Impairment };

export interface LinkEnd {
  router: number;
  /** Indexes the router's `config.interfaces`, which holds the address, cost and MTU. */
  interface: number;
  impairment: Impairment;
}

export interface PlannedLink {
  /** The user's text, as a router's name is. */
  name: string;
  /** A veth pair with two ends, or a bridge with any number. */
  medium: 'pair' | 'lan';
  ends: LinkEnd[];
}

export interface PlannedMonitor {
  /** The user's text. */
  name: string;
  /** A partial adjacency has a LAN of its own, after all other links, with the router as its only end. */
  link: number;
  listener: ListenerConfig;
}

export interface PlannedFlow {
  /** The user's text. */
  name: string;
  from: number[];
  to: { address: number } | { routers: number[] };
  /** Shared evenly among its pairs of a sender and a destination. */
  bitsPerSecond: number;
}

export type Action =
  /** `ends` indexes the link's ends. On a pair it names both; on a LAN, the ports concerned. */
  | { type: 'carrier'; link: number; ends: number[]; up: boolean }
  /** The whole of that end's new impairment. */
  | { type: 'impair'; link: number; end: number; impairment: Impairment }
  /** A crash. Protocol state and kernel routes are lost; carrier stays. */
  | { type: 'stop'; router: number }
  /** `config` is up to date with every earlier action, externals included. Limits stay as they were. */
  | { type: 'start'; router: number; config: RouterConfig }
  /** Never planned for a router that is down. */
  | { type: 'command'; router: number; command: RouterCommand }
  | { type: 'limit'; router: number; limits: Limits };

export interface TimedAction {
  /** Since the network first converged. */
  atMs: number;
  /** Indexes `Plan.events`. */
  event: number;
  action: Action;
  /** Part of what the event's `for` does to undo it. */
  undo?: true;
}

export interface PlannedEvent {
  atMs: number;
  type: string;
  /** One line for people, such as "3 links down: r1-r2, r4-r9, r7-r8". */
  description: string;
}

export interface Expectation {
  metric: string;
  equals?: boolean | number | null;
  min?: number;
  max?: number;
}

export interface PlannedPlugin extends PluginCode {
  /** What a run folder keeps: the file itself, or its bundle if it imports others. */
  copy: { file: string; text: string };
  /** The copy's SHA-256. */
  digest: string;
  /** Those that it adds under `ospf`. */
  keys: string[];
}

export interface Plan {
  name: string;
  seed: number;
  /** What the scenario asks for, if anything. */
  runtime: RuntimeName | null;
  plugins: PlannedPlugin[];
  routers: PlannedRouter[];
  links: PlannedLink[];
  monitors: PlannedMonitor[];
  traffic: PlannedFlow[];
  events: PlannedEvent[];
  /** In order of time. */
  actions: TimedAction[];
  /** From first convergence. */
  timeoutMs: number;
  durationMs: number | null;
  /** How long the network may take to converge for the first time. */
  startTimeoutMs: number;
  coldStart: 'full' | 'quick' | 'skip';
  /** Between observations, and between rows of the timeline. */
  sampleIntervalMs: number;
  expectations: Expectation[];
}
