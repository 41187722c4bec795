import { areaId } from '../schema/fields/addresses.js';
import { object } from '../schema/fields/composites.js';
import { label } from '../schema/fields/scalars.js';
import { ospfLayer } from './ospf/format.js';
import { isRawObject } from '../schema/raw.js';
import { linkName } from './selection.js';

function hasOnePlace(raw: unknown): true | string {
  if (!isRawObject(raw)) return true;
  if (['lan', 'link', 'router'].filter((key) => key in raw).length !== 1) {
    return 'a monitor takes exactly one of "lan", "link" and "router", to say where it listens.';
  }
  return 'router' in raw || !('area' in raw || 'ospf' in raw) || '"area" and "ospf" go with "router" only.';
}

export const monitor = object({
  name: linkName.optional().help('That of its LAN, link or router unless it is set.'),
  lan: linkName.optional().help('Listens in silence on this LAN, to what is sent to all OSPF routers.'),
  link: linkName.optional().help('Taps all that crosses this link or LAN.'),
  router: label().optional().help('Keeps a partial adjacency with this router, over a link of its own.'),
  area: areaId.optional().help('With "router": the area of that link. The router\'s own unless it is set.'),
  ospf: ospfLayer.help('With "router": timers and authentication on that link.'),
}).with({ check: hasOnePlace });
