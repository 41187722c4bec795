/** The YANG model for OSPF (RFC 9129), in JSON (RFC 7951). */

import { ROUTER_FLAG } from '../../../../router-image/ospf/wire/lsa-body.js';
import { DO_NOT_AGE, LS_INFINITY, MAX_AGE, OPTION } from '../../../../router-image/ospf/wire/lsa.js';
import { quoted } from '../../../schema/wording.js';
import { Draft, linkTypeOf } from '../draft.js';
import { at, entriesOf, objectsIn, wordsOf } from '../json-values.js';
import type { JsonDialect, Listing } from '../listing.js';
import { addWireLsa } from '../wire-lsa.js';

const OPTIONS = {
  'v2-e-bit': OPTION.external,
  'v2-p-bit': OPTION.nssa,
  'v2-dc-bit': OPTION.demandCircuit,
  'o-bit': OPTION.opaque,
};
const FLAGS = {
  'abr-bit': ROUTER_FLAG.abr,
  'asbr-bit': ROUTER_FLAG.asbr,
  'vlink-end-bit': ROUTER_FLAG.virtual,
  'nssa-bit': ROUTER_FLAG.translator,
};

function bitsOf(names: unknown, bits: Record<string, number>): number {
  const set = wordsOf(names).replace(/\S+:/g, '').split(' ');
  return Object.entries(bits).reduce((sum, [name, bit]) => (set.includes(name) ? sum | bit : sum), 0);
}

const defaultTopology = (holder: unknown): unknown =>
  entriesOf(at(holder, 'topologies', 'topology')).find((each) =>
    ['', '0'].includes(wordsOf(at(each, 'mt-id'))),
  );

function readBody(body: unknown, draft: Draft, listing: Listing): void {
  const [router, network, summary, external] = ['router', 'network', 'summary', 'external'].map((key) =>
    at(body, key),
  );
  draft.flags = bitsOf(at(router, 'router-bits', 'rtr-lsa-bits'), FLAGS);
  if (router) draft.linkCount = listing.integer(at(router, 'num-of-links') ?? 0, 0xffff);
  for (const link of entriesOf(at(router, 'links', 'link'))) {
    listing.append(draft.links, {
      type: linkTypeOf(at(link, 'type'), listing),
      id: listing.address(at(link, 'link-id')),
      data: listing.word(at(link, 'link-data')),
      metric: listing.integer(at(defaultTopology(link), 'metric'), 0xffff),
    });
  }
  for (const id of entriesOf(at(network, 'attached-routers', 'attached-router')))
    listing.append(draft.routers, listing.address(id));
  const withMask = network ?? summary ?? external;
  if (withMask) draft.fields.mask = listing.mask(at(withMask, 'network-mask') ?? 0);
  const route = defaultTopology(summary ?? external);
  if (!route) return;
  Object.assign(draft.fields, {
    metric: listing.integer(at(route, 'metric'), LS_INFINITY),
    metricType: /\bE\b/.test(wordsOf(at(route, 'flags'))) ? 2 : 1,
    forwardingAddress: listing.address(at(route, 'forwarding-address') ?? '0.0.0.0'),
    tag: listing.word(at(route, 'external-route-tag') ?? 0),
  });
}

function readLsa(raw: unknown, area: number, type: number, listing: Listing): void {
  listing.within = `the LSA ${quoted(wordsOf(at(raw, 'lsa-id')))} from ${quoted(wordsOf(at(raw, 'adv-router')))}: `;
  if (at(raw, 'ospfv3')) listing.fail('it is of OSPFv3, and only OSPFv2 can be imported.');
  const bytes = at(raw, 'raw-data');
  if (bytes !== undefined && !at(raw, 'ospfv2', 'body')) return addWireLsa(bytes, area, listing);
  const header = at(raw, 'ospfv2', 'header');
  const [age, sequence] = [at(header, 'age'), at(header, 'seq-num')];
  const draft = new Draft(listing);
  draft.header = {
    area,
    type,
    id: listing.address(at(raw, 'lsa-id')),
    router: listing.word(at(raw, 'adv-router')),
    options: bitsOf(at(header, 'lsa-options', 'lsa-options'), OPTIONS),
    age: at(header, 'maxage') ? MAX_AGE : listing.integer(age ?? 0, 0xffff) % DO_NOT_AGE,
    ...(sequence !== undefined && { sequence: listing.word(sequence) | 0 }),
  };
  readBody(at(raw, 'ospfv2', 'body'), draft, listing);
  draft.finish();
}

function readScope(holder: unknown, scope: string, area: number, listing: Listing): void {
  for (const group of entriesOf(at(holder, 'database', `${scope}-scope-lsa-type`))) {
    listing.within = '';
    const type = listing.integer(at(group, 'lsa-type'), 0xffff);
    for (const raw of entriesOf(at(group, `${scope}-scope-lsas`, `${scope}-scope-lsa`)))
      readLsa(raw, area, type, listing);
  }
  listing.within = '';
}

export const ietf: JsonDialect = {
  commands: 'a request for the state of `ietf-ospf:ospf`, with its databases',
  mark: /"(ietf-ospf:ospf|area-scope-lsa-type)"/,
  read(document, listing) {
    const processes = objectsIn(document, (object) => Array.isArray(at(object, 'areas', 'area')));
    processes.forEach((process, index) => {
      const viewer = at(process, 'router-id');
      listing.begin(
        processes.length > 1 ? `${index + 1}` : '',
        viewer === undefined ? null : listing.word(viewer),
      );
      for (const area of entriesOf(at(process, 'areas', 'area')))
        readScope(area, 'area', listing.word(at(area, 'area-id')), listing);
      readScope(process, 'as', 0, listing);
    });
  },
};
