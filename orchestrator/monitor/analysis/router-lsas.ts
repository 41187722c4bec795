import type { RouterBody } from '../../../router-image/ospf/wire/lsa-body.js';

/** A router-LSA's body, with its router's ID, its area and its options. */
export interface RouterLsa extends RouterBody {
  id: number;
  area: number;
  options: number;
}

/** Router-LSAs by area and router. */
export type RouterLsas = Map<string, RouterLsa>;
