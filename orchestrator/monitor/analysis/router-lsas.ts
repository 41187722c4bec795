import { lengthOf, networkOf } from '../../../router-image/ospf/address.js';
import type { Prefix } from '../../../router-image/ospf/address.js';
import type { RouterBody, RouterLink } from '../../../router-image/ospf/wire/lsa-body.js';
import type { Aggregator } from './aggregator.js';

/** A router-LSA's body, with its router's ID, its area and its options. */
export interface RouterLsa extends RouterBody {
  id: number;
  area: number;
  options: number;
}

/** Router-LSAs by area and router. */
export type RouterLsas = Map<string, RouterLsa>;

/** What a topology is worked out from: the monitor's state, or the LSAs of listings. */
export interface LsaSource extends Pick<Aggregator, 'lsdb' | 'nowMs' | 'views' | 'addressBook'> {
  /** It holds whole databases, so an LSA that it lacks does not exist. */
  isComplete?: boolean;
}

export const stubPrefix = ({ id, data }: RouterLink): Prefix => ({
  address: networkOf(id, lengthOf(data)),
  length: lengthOf(data),
});
