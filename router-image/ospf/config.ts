import type { Prefix, PrefixRange } from './address.js';
import type { OspfSettings } from './settings.js';
import type { LsaKey } from './wire/packet.js';

export const BACKBONE = 0;
/** RFC 6987 §3. */
export const MAX_LINK_METRIC = 0xffff;

export type InterfaceType = 'point-to-point' | 'broadcast' | 'point-to-multipoint';

export interface InterfaceConfig {
  /** The kernel's name for it. */
  name: string;
  address: number;
  prefixLength: number;
  /** Point-to-point without a subnet: `address` is borrowed, and is a /32. */
  unnumbered?: true;
  area: number;
  type: InterfaceType;
  cost: number;
  priority: number;
  mtu: number;
  /** The line's speed, where it has one. */
  bitsPerSecond: number | null;
  settings: OspfSettings;
}

export type AreaType = 'normal' | 'stub' | 'totally-stubby' | 'nssa' | 'totally-nssa';

export interface AreaRange extends Prefix {
  advertise: boolean;
}

export interface AreaConfig {
  id: number;
  type: AreaType;
  /** Of the default route that an ABR gives any area that is not normal. */
  defaultCost: number;
  ranges: AreaRange[];
}

export interface VirtualLinkConfig {
  peerId: number;
  transitArea: number;
  settings: OspfSettings;
}

/** Prefixes in the router-LSA that belong to no OSPF interface, such as the loopback. */
export interface StubRange extends PrefixRange {
  area: number;
  cost: number;
}

export interface ExternalRange extends PrefixRange {
  metric: number;
  metricType: 1 | 2;
  /** 0 for the ASBR itself. */
  forwardingAddress: number;
  tag: number;
}

/** Plain data: it survives JSON. */
export interface RouterConfig {
  routerId: number;
  seed: number;
  /** Everywhere else, an interface is its index here. */
  interfaces: InterfaceConfig[];
  /** One for each area that an interface, a stub or a virtual link is in. */
  areas: AreaConfig[];
  virtualLinks: VirtualLinkConfig[];
  stubs: StubRange[];
  externals: ExternalRange[];
  /** Each copy of this LSA that arrives is reported. */
  traced?: LsaKey;
  /** Those of `externals` that a `redistributionLimit` has let in. Read it through `admittedOf`. */
  admitted?: ExternalRange[];
  settings: OspfSettings;
  /** RFC 6987: all its links but the stubs have MAX_LINK_METRIC. */
  drained?: true;
}

/** The router's own address: the first of its stubs, which is most often its ID. */
export const loopbackOf = ({ stubs, routerId }: RouterConfig): number => stubs.at(0)?.address ?? routerId;
