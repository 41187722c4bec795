import { choice, integer } from '../../schema/fields/scalars.js';
import { AREA_TYPES } from '../../format/area.js';
import type { RawLan } from '../../format/explicit-topology.js';
import { checkSize, defineGenerator, nameAt, routersAt, times } from '../generator.js';

const BORDERS = [0, 1];

/**
 * After Shaikh, Isett, Greenberg, Roughan and Gottlieb, "A case study of OSPF behavior in a large enterprise
 * network".
 */
export const enterprise = defineGenerator({
  name: 'enterprise',
  help: 'r1 and r2 are the ABRs of every area. Area 0 is the LAN "backbone"; area N is "areaN-lan1" and "areaN-lan2", with the pair on both and each other router on one.',
  fields: {
    areas: integer(1, 1000).or(8).help('How many areas beside the backbone.'),
    routersPerArea: integer(2, 2000)
      .or(30)
      .help('Routers in each, beside the pair. The first half are on LAN 1.'),
    backboneRouters: integer(0, 1000)
      .or(8)
      .help('Routers on the backbone, beside the pair. They are r3 onward.'),
    externalsPerRouter: integer(0, 10_000)
      .or(0)
      .help('External routes that each router inside an area imports.'),
    areaType: choice(AREA_TYPES).or('totally-nssa').help('The type of every area but the backbone.'),
  },
  generate({ areas, routersPerArea, backboneRouters, externalsPerRouter, areaType }) {
    const firstInside = BORDERS.length + backboneRouters;
    checkSize({ routers: firstInside + areas * routersPerArea, links: 0 });
    const routers = routersAt(times(firstInside + areas * routersPerArea, () => null));
    if (externalsPerRouter > 0)
      for (const router of routers.slice(firstInside)) router.externals = externalsPerRouter;
    const lan = (name: string, area: number, first: number, count: number): RawLan => ({
      name,
      area,
      routers: [...BORDERS, ...times(count, (index) => first + index)].map(nameAt),
    });
    const half = Math.ceil(routersPerArea / 2);
    const lans = times(areas, (index) => {
      const [area, first] = [index + 1, firstInside + index * routersPerArea];
      return [
        lan(`area${area}-lan1`, area, first, half),
        lan(`area${area}-lan2`, area, first + half, routersPerArea - half),
      ];
    });
    return {
      routers,
      lans: [lan('backbone', 0, BORDERS.length, backboneRouters), ...lans.flat()],
      areas: times(areas, (index) => ({ id: index + 1, type: areaType })),
    };
  },
});
