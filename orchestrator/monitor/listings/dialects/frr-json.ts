import { OPTION, DO_NOT_AGE, LS_INFINITY } from '../../../../router-image/ospf/wire/lsa.js';
import { isRawObject, type RawObject } from '../../../schema/raw.js';
import { quoted } from '../../../schema/wording.js';
import { Draft, linkTypeOf, lsaTypeOf } from '../draft.js';
import { entriesOf, objectsIn, wordsOf } from '../json-values.js';
import type { JsonDialect, Listing } from '../listing.js';

const DEEPEST = 6;

/** Such as "*|O|-|-|-|-|E|-", from the top bit down. */
const optionsOf = (text: string): number =>
  text.split('|').reduce((options, bit) => options * 2 + Number(bit !== '-' && bit !== '*'), 0) & 0xff;

function readLsa(raw: RawObject, area: number | undefined, type: number | undefined, listing: Listing): void {
  listing.within = `the LSA ${quoted(wordsOf(raw.linkStateId))} from ${quoted(wordsOf(raw.advertisingRouter))}: `;
  const draft = new Draft(listing);
  const given = <T>(value: unknown, read: (value: unknown) => T): T | undefined =>
    value === undefined ? undefined : read(value);
  draft.header = {
    area,
    type: type ?? lsaTypeOf(wordsOf(raw.lsaType)),
    id: listing.address(raw.linkStateId),
    router: listing.address(raw.advertisingRouter),
    age: listing.integer(raw.lsaAge, 0xffff) % DO_NOT_AGE,
    sequence: listing.hex(raw.lsaSeqNumber, 8) | 0,
    checksum: listing.hex(raw.checksum, 4),
    options: typeof raw.options === 'string' ? optionsOf(raw.options) : OPTION.external,
  };
  draft.flags = listing.integer(raw.flags ?? 0, 0xff);
  draft.linkCount = given(raw.numOfLinks, (count) => listing.integer(count, 0xffff));
  for (const link of entriesOf(raw.routerLinks).filter(isRawObject)) {
    listing.append(draft.links, {
      type: linkTypeOf(link.linkType, listing),
      id: listing.address(link.neighborRouterId ?? link.designatedRouterAddress ?? link.networkAddress),
      data: listing.address(link.routerInterfaceAddress ?? link.networkMask),
      metric: listing.integer(link.tos0Metric, 0xffff),
    });
  }
  // FRR 8 misspells the key.
  for (const router of entriesOf(raw.attachedRouters ?? raw.attchedRouters).filter(isRawObject))
    listing.append(draft.routers, listing.address(router.attachedRouterId));
  draft.fields = {
    mask: given(raw.networkMask, (mask) => listing.mask(mask)),
    metric: given(raw.metric ?? raw.tos0Metric, (metric) => listing.integer(metric, LS_INFINITY)),
    metricType: given(raw.metricType, (words) => (wordsOf(words).startsWith('E1') ? 1 : 2)),
    forwardingAddress: given(raw.forwardAddress ?? raw.nssaForwardAddress, (to) => listing.address(to)),
    tag: given(raw.externalRouteTag, (tag) => listing.word(tag)),
  };
  draft.finish();
}

/** One command nests areas within types, and another types within areas. So each key on the way down is heeded. */
function descend(value: unknown, listing: Listing, depth: number, area?: number, type?: number): void {
  if (Array.isArray(value)) {
    for (const raw of value.filter(isRawObject)) if ('linkStateId' in raw) readLsa(raw, area, type, listing);
  } else if (isRawObject(value) && depth < DEEPEST) {
    for (const [key, child] of Object.entries(value)) {
      const named = /LinkStates$|OpaqueLsa$/.test(key) ? lsaTypeOf(key) : type;
      descend(child, listing, depth + 1, /^[\d.]+$/.test(key) ? listing.address(key) : area, named);
    }
  }
}

export const frrJson: JsonDialect = {
  commands:
    '`show ip ospf database router json`, and the same with `network`, `summary`, `external` and `nssa-external`',
  mark: /"(router|network|summary|asbrSummary|asExternal|nssaExternal)LinkStates"/,
  read(document, listing) {
    for (const process of objectsIn(document, (object) => 'routerId' in object)) {
      listing.within = '';
      listing.begin(wordsOf([process.vrfName, process.ospfInstance]), listing.address(process.routerId));
      descend(process, listing, 0);
    }
  },
};
