/** The result of `analyze` and `monitor`, as `--json` prints it. Times are seconds since `start`. */

import type { AreaType } from '../../../router-image/ospf/config.js';
import type { MisconfigurationKind } from '../../model/misconfigurations.js';

export const LSA_CLASSES = ['first', 'refresh', 'change', 'duplicate'] as const;
export type LsaClass = (typeof LSA_CLASSES)[number];
export type ByClass<T> = Record<LsaClass, T>;

/** External is types 5 and 7. */
export type Scope = 'internal' | 'external';

export interface LsaCounts extends ByClass<number> {
  total: number;
  internal: ByClass<number>;
  external: ByClass<number>;
}

export interface PacketCounts {
  hello: number;
  dd: number;
  lsr: number;
  lsu: number;
  ack: number;
}

export interface FrameCounts {
  total: number;
  /** Frames that hold no OSPFv2, or a copy of a packet that another frame holds. */
  skipped: number;
}

export interface SkippedFrames {
  /** Such as "ARP" or "UDP port 9000". */
  kind: string;
  frames: number;
}

/** Where several instances were found, what belongs to one of them has its number. */
export interface OfInstance {
  instance?: number;
}

export interface AreaSummary extends OfInstance {
  area: string;
  lsas: LsaCounts;
  /** Counts in bins of `Analysis.binSeconds`. */
  timeline: Record<Scope, ByClass<number[]>>;
}

export const REFRESH_STRATEGIES = ['sweep', 'group', 'per-lsa', 'steady', 'unknown'] as const;
export type RefreshStrategy = (typeof REFRESH_STRATEGIES)[number];

export interface RouterSummary extends OfInstance {
  router: string;
  name: string;
  lsas: LsaCounts;
  refresh: { strategy: RefreshStrategy; periodSeconds: number | null; deviationSeconds: number | null };
}

/** One LSA's copies in updates, at all vantage points together. */
export interface BusyLsa extends OfInstance {
  type: number;
  id: string;
  /** The advertising router's ID, and its name. */
  router: string;
  name: string;
  /** Null for one that is flooded through all areas. */
  area: string | null;
  copies: number;
  duplicates: number;
  bytes: number;
  /** Of the bytes of all LSAs. */
  share: number;
}

export interface Prediction extends OfInstance {
  vantage: string;
  area: string;
  from: 'scenario' | 'database';
  lsas: number;
  predictedPerHour: number;
  /** Null until a whole refresh period has been watched with every LSA known. */
  countedPerHour: number | null;
  hours: number;
}

export interface Spectrum extends OfInstance {
  strategy: RefreshStrategy;
  routers: number;
  /** The fundamental; null if nothing stands out. */
  peakCyclesPerHour: number | null;
  /** `power[i]` is at `i * stepCyclesPerHour`, as a share of the strongest. */
  stepCyclesPerHour: number;
  power: number[];
}

export interface Synchronization {
  synchronized: boolean;
  routers: number;
  /** Kuiper's test of the phases against an even spread. */
  statistic: number;
  pValue: number;
  /** How far each router is through its refresh cycle at the end, from 0 to 1. */
  phases: number[];
}

export type ChangeKind =
  | 'link-down'
  | 'link-up'
  | 'cost'
  | 'designated-router'
  | 'prefix-withdrawn'
  | 'prefix-announced'
  | 'router'
  | 'other';

export interface Fact {
  kind: ChangeKind;
  /** What changed, named the same way each time. */
  subject: string;
  text: string;
}

export interface ChangeSummary extends Fact, OfInstance {
  atSeconds: number;
  area: string;
  scope: Scope;
  /** The router whose LSA reported the change. */
  router: string;
}

export interface Episode {
  fromSeconds: number;
  toSeconds: number;
  lsas: number;
}

export interface HeavyHitter extends OfInstance {
  kind: 'router' | 'link' | 'summaries' | 'externals';
  name: string;
  routers: string[];
  scope: Scope;
  area: string;
  lsas: number;
  /** Its share of its area's internal changes, or of all external ones. */
  share: number;
  subjects: { subject: string; changes: number }[];
  episodes: Episode[];
}

export interface Storm extends Episode, OfInstance {
  peakPerSecond: number;
}

export const DUPLICATE_CAUSES = [
  'parallel',
  'relay',
  'crossing',
  'retransmission',
  'repeat',
  'exchange',
  'stale',
] as const;
export type DuplicateCause = (typeof DUPLICATE_CAUSES)[number];
export type Role = 'DR' | 'BDR' | 'regular';

export interface OriginCounts {
  instances: number;
  /** Instances that both the DR and the BDR flooded. */
  duplicated: number;
  /** From when an instance was first seen at another vantage point of the area to when it was seen here. */
  meanLagMs: number | null;
}

export interface LanRoles {
  subnet: string;
  designated: string | null;
  backup: string | null;
  /** The ingress routers: those that can also learn an LSA somewhere else, and bring it onto the LAN. */
  entrances: { router: string; role: Role }[];
  /** Null while some of the LAN's router-LSAs have not been seen. */
  duplicatesExpected: boolean | null;
  origins: Record<'lan' | 'entrances' | 'elsewhere', OriginCounts>;
  explanation: string;
  advice: string | null;
}

export interface VantageSummary extends OfInstance {
  vantage: string;
  area: string;
  lsas: LsaCounts;
  duplicates: Record<DuplicateCause, number>;
  lan: LanRoles | null;
}

export interface SeenEnd {
  router: string;
  /** Null where that router's LSA was not seen. */
  cost: number | null;
  /** Absent where its interface is unnumbered, or its LSA was not seen. */
  address?: string;
}

/** `count` prefixes of one length, each following the one before. */
export interface SeenExternals {
  prefix: string;
  count: number;
  metric: number;
  metricType: 1 | 2;
  tag: number;
  /** Absent where traffic goes to the router itself. */
  forwardingAddress?: string;
}

/** What an ABR's summary-LSAs show. */
export interface SeenBorder {
  /** Each area that it was seen in. A key is absent where the LSAs do not tell. */
  areas: { area: string; defaultCost?: number; ranges?: string[] }[];
  /** The prefixes that it has from areas that were not seen. */
  beyond: { prefix: string; cost: number }[];
}

export interface SeenRouter {
  router: string;
  name: string;
  /** False for one that is known only from others' LSAs. */
  seen: boolean;
  /** How it advertises its ID as a /32; null if it does not. Absent where its LSA was not seen. */
  idStub?: { area: string; cost: number } | null;
  /** Its other stubs, but for the subnets of its links. */
  prefixes: { prefix: string; area: string; cost: number }[];
  /** All its links have the largest cost. Where a link's subnet shows the true cost, its end has that. */
  drained?: true;
  border?: SeenBorder;
  externals: SeenExternals[];
}

export interface SeenTopology {
  areas: { area: string; type: AreaType }[];
  routers: SeenRouter[];
  /** A link is `unnumbered` if no subnet is advertised for it alone. */
  links: { area: string; ends: SeenEnd[]; subnet?: string; unnumbered?: true }[];
  lans: { area: string; subnet: string; designated: string | null; backup: string | null; ends: SeenEnd[] }[];
  virtualLinks: { routers: string[]; transitArea: string | null; costs?: (number | null)[] }[];
  /** In words, what else was seen and has no place above. Absent if there is nothing. */
  leftOut?: string[];
}

export interface SeenMisconfiguration extends OfInstance {
  kind: MisconfigurationKind;
  /** When it was first certain. Null for what shows only in the LSAs as they stand at the end. */
  atSeconds: number | null;
  area: string;
  routers: string[];
  text: string;
}

export interface Analysis {
  version: 1;
  sources: string[];
  /** ISO 8601. Null in a run, whose times count from its first convergence, and if nothing was heard. */
  start: string | null;
  seconds: number;
  /** Null for listeners, which hear OSPF alone. */
  frames: FrameCounts | null;
  /** What the skipped frames were, the commonest first. */
  skippedFrames: SkippedFrames[];
  packets: PacketCounts;
  /** `invalid` ones are malformed or fail a checksum. They are in `total`, and in no class. */
  lsas: LsaCounts & { invalid: number };
  binSeconds: number;
  areas: AreaSummary[];
  routers: RouterSummary[];
  /** Those that took the most bytes, the most first. */
  busiestLsas: BusyLsa[];
  refresh: { predictions: Prediction[]; spectra: Spectrum[]; synchronization: Synchronization | null };
  /** `total` counts LSA instances, each once however many vantage points saw it. */
  changes: { total: number; latest: ChangeSummary[]; heavyHitters: HeavyHitter[]; storms: Storm[] };
  misconfigurations: SeenMisconfiguration[];
  vantages: VantageSummary[];
  topology: SeenTopology;
  warnings: string[];
  /**
   * Only where several instances of OSPF were found. The fields above then add them up, apart from `topology` and
   * `refresh.synchronization`, which are the first one's.
   */
  instances?: InstanceAnalysis[];
}

export interface InstanceAnalysis extends Omit<
  Analysis,
  'version' | 'sources' | 'frames' | 'skippedFrames' | 'instances'
> {
  /** From 1, in the order in which they first carried an update. */
  instance: number;
}
