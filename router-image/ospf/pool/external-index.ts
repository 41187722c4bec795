import { lengthOf, networkOf, type Prefix } from '../address.js';
import { externalForwardingAddress, externalIsType2, lsaMask, lsaMetric } from '../wire/fields.js';
import { LS_INFINITY } from '../wire/lsa.js';
import type { LsaSet, SharedLsa } from './lsa-set.js';
import type { LsaPool } from './pool.js';
import { PrefixMap } from './prefix-map.js';
import type { AreaVertices } from './vertex.js';

/** An offer takes this many numbers: the prefix's place, the ASBR's vertex index, the metric, and 1 for type 2. */
export const OFFER_WIDTH = 4;

/** A set of type-5 LSAs by prefix, as all the routers of one area share it. */
export class ExternalIndex {
  /** These two are by place. */
  readonly prefixes: Prefix[] = [];
  readonly lsas: SharedLsa[][] = [];
  readonly places = new PrefixMap<number>();
  /** By signed router ID. */
  readonly placesByAsbr = new Map<number, number[]>();
  /** Of the prefixes whose routes need more than the paths to ASBRs: a forwarding address, or a stub's route. */
  readonly dependentPlaces: number[];
  readonly offers: Int32Array;

  constructor({ lsas }: LsaSet, vertices: AreaVertices, { stubs }: LsaPool) {
    const dependent = new Set<number>();
    const offers: number[] = [];
    for (const lsa of lsas) {
      const { bytes, advertisingRouter } = lsa;
      const length = lengthOf(lsaMask(bytes, 0));
      const key = networkOf(lsa.id, length) | 0;
      const place = this.places.get(key, length) ?? this.add(key, length);
      this.lsas[place].push(lsa);
      if (!this.placesByAsbr.get(advertisingRouter | 0)?.push(place))
        this.placesByAsbr.set(advertisingRouter | 0, [place]);
      if (externalForwardingAddress(bytes, 0) !== 0 || stubs.get(key, length)) dependent.add(place);
      const vertex = vertices.findRouter(advertisingRouter);
      if (vertex && lsaMetric(bytes, 0) !== LS_INFINITY)
        offers.push(place, vertex.index, lsaMetric(bytes, 0), Number(externalIsType2(bytes, 0)));
    }
    this.dependentPlaces = [...dependent];
    this.offers = Int32Array.from(offers);
  }

  private add(key: number, length: number): number {
    this.lsas.push([]);
    return this.places.set(key, length, this.prefixes.push({ address: key >>> 0, length }) - 1);
  }
}
