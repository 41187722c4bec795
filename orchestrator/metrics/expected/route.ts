import type { Prefix } from '../../../router-image/ospf/address.js';
import type { PathType } from '../../../router-image/ospf/host.js';
import type { HopSet } from '../hop-sets.js';

export const LS_INFINITY = 0xffffff;

export interface ExpectedRoute {
  readonly type: PathType;
  readonly cost: number;
  readonly type2Cost: number;
  readonly hops: HopSet;
}

export interface InternalRoute extends ExpectedRoute {
  /** More than one only where intra-area paths of equal cost were merged. */
  readonly areas: readonly number[];
}

export const prefixKey = (address: number, length: number): number => address * 64 + length;

export const prefixOfKey = (key: number): Prefix => ({ address: Math.floor(key / 64), length: key % 64 });
