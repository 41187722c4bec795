/** The areas of an imported network: their types, ranges and default costs, and a stand-in for those not seen. */

import { isDeepStrictEqual } from 'node:util';
import { parseAddress } from '../../router-image/ospf/address.js';
import type { RawObject } from '../schema/raw.js';
import type { SeenBorder, SeenRouter, SeenTopology } from './analysis/analysis.js';
import { about } from './analysis/left-out.js';

export const BACKBONE_TEXT = '0.0.0.0';
const USUAL = { defaultCost: 1, ranges: [] };
const KEYS = ['defaultCost', 'ranges'] as const;

/** Small numbers are written as people write them. */
export function areaOf(text: string): number | string {
  const id = parseAddress(text);
  return id !== null && id < 0x10000 ? id : text;
}

/** An ABR that gives a stub area only a default route needs something in the backbone, or it would be no ABR. */
export function prefixesBeyond({ router, border }: SeenRouter): SeenBorder['beyond'] {
  const isBare =
    border?.beyond.length === 0 && border.areas.length === 1 && border.areas[0].defaultCost !== undefined;
  return isBare ? [{ prefix: `${router}/32`, cost: 0 }] : (border?.beyond ?? []);
}

export class ScenarioAreas {
  readonly entries: RawObject[] = [];
  /** Holds, behind each ABR, what the backbone has from areas that were not seen. */
  private readonly standIn: string;
  private readonly own = new Map<SeenRouter, RawObject[]>();
  private readonly givenDefaults: string[] = [];

  constructor(
    { areas }: SeenTopology,
    private readonly routers: SeenRouter[],
  ) {
    const used = new Set(areas.map(({ area }) => areaOf(area)));
    let free = 0xffff;
    while (used.has(free)) free--;
    this.standIn = `0.0.${free >> 8}.${free & 0xff}`;
    const borders = new Map<string, [SeenRouter, SeenBorder['areas'][number]][]>(
      areas.map(({ area }) => [area, []]),
    );
    for (const router of routers)
      for (const each of router.border?.areas ?? []) borders.get(each.area)?.push([router, each]);
    for (const { area, type } of areas) this.add(area, type, borders.get(area) ?? []);
  }

  /** What a router has otherwise than the other ABRs. */
  entriesOf(router: SeenRouter): RawObject[] | undefined {
    return this.own.get(router);
  }

  /** The area of the prefixes that an ABR has from beyond the areas that were seen. */
  areaBeyond({ areas }: SeenBorder): string {
    return areas.some(({ area }) => area === BACKBONE_TEXT) ? this.standIn : BACKBONE_TEXT;
  }

  warnings(): string[] {
    const behind = (area: string): string[] =>
      this.routers
        .filter(
          (each) => each.border && prefixesBeyond(each).length > 0 && this.areaBeyond(each.border) === area,
        )
        .map(({ name }) => name);
    const kept = 'seen only as summaries, which become prefixes of the ABRs';
    return [
      ...about(
        `Some areas were ${kept}, in area ${areaOf(this.standIn)}. For their routers and links, add the LSAs that these hold`,
        behind(this.standIn),
      ),
      ...about(
        `The backbone was ${kept}, in area 0. For its routers and links, add the LSAs that these hold`,
        behind(BACKBONE_TEXT),
      ),
      ...about(
        'The ABRs of a scenario give a default route to these areas, in which none was seen',
        this.givenDefaults,
      ),
    ];
  }

  /** What most ABRs agree on is the area's. */
  private add(area: string, type: string, borders: [SeenRouter, SeenBorder['areas'][number]][]): void {
    const entry: RawObject = type === 'normal' ? {} : { type };
    const own = new Map(borders.map(([router]) => [router, {} as RawObject]));
    for (const key of type === 'normal' ? (['ranges'] as const) : KEYS) {
      const given = borders.filter(([, each]) => each[key] !== undefined);
      const votes = new Map<string, number>();
      for (const text of given.map(([, each]) => JSON.stringify(each[key])))
        votes.set(text, (votes.get(text) ?? 0) + 1);
      const commonest = [...votes].sort((a, b) => b[1] - a[1]).at(0)?.[0];
      const common: unknown = commonest === undefined ? USUAL[key] : JSON.parse(commonest);
      if (!isDeepStrictEqual(common, USUAL[key])) entry[key] = common;
      for (const [router, each] of given)
        if (!isDeepStrictEqual(each[key], common)) Object.assign(own.get(router) ?? {}, { [key]: each[key] });
      if (key === 'defaultCost' && given.length === 0 && borders.length > 0) this.givenDefaults.push(area);
    }
    const id = areaOf(area);
    if (Object.keys(entry).length > 0) this.entries.push({ id, ...entry });
    for (const [router, settings] of own)
      if (Object.keys(settings).length > 0)
        this.own.set(router, [...(this.own.get(router) ?? []), { id, ...settings }]);
  }
}
