/** One small network, and its database as each vendor's router would print it. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scenarioOfLsas } from '../../orchestrator/monitor/import.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { formatAddress as dotted, lengthOf } from '../../router-image/ospf/address.js';
import { decodeBody } from '../../router-image/ospf/wire/lsa-body.js';
import { readLsaHeader } from '../../router-image/ospf/wire/lsa.js';
import { external, lsa, networkLsa, routerLsa } from './captures.js';
import { folderWith } from './scenario-files.js';

export const [A, B, C, D] = ['192.0.2.1', '192.0.2.2', '192.0.2.3', '192.0.2.4'];
export const [HOST, SLASH_30, SLASH_24] = ['255.255.255.255', '255.255.255.252', '255.255.255.0'];

export const sample = (name) =>
  readFileSync(join(PACKAGE_ROOT, 'test/orchestrator/monitor/samples/listings', name), 'utf8');

/** Imports files with these contents. */
export function imported(t, contents, options = {}) {
  const files = Object.fromEntries(
    [contents].flat().map((each, index) => [`listing${index || ''}.txt`, each]),
  );
  const folder = folderWith(t, files)();
  return scenarioOfLsas(
    Object.keys(files).map((name) => join(folder, name)),
    options,
  );
}

const summary = (id, mask, metric, options) => lsa(3, id, A, { kind: 'summary', mask, metric }, { options });
const inStub = { options: 0x20 };

/**
 * By area; externals are under -1. A, B and C are on a LAN, and B and C also have an unnumbered link. C has an external.
 * D is in a stub area behind A, which has a range for it and gives it a default route at 25.
 */
export const database = (n = 5, costToLan = 4) => ({
  0: [
    routerLsa(
      A,
      [
        [3, A, HOST, 1],
        [2, '10.8.0.20', '10.8.0.10', costToLan],
      ],
      { flags: 1, n },
    ),
    routerLsa(B, [
      [3, B, HOST, 1],
      [2, '10.8.0.20', '10.8.0.20', 5],
      [1, C, '0.0.0.7', 2],
    ]),
    routerLsa(
      C,
      [
        [3, C, HOST, 1],
        [2, '10.8.0.20', '10.8.0.30', 6],
        [1, B, '0.0.0.9', 30],
      ],
      { flags: 2 },
    ),
    networkLsa('10.8.0.20', B, [B, A, C]),
    summary('172.16.0.0', 0xffff0000, 10, 2),
    summary(D, 0xffffffff, 8, 2),
  ],
  1: [
    routerLsa(
      A,
      [
        [1, D, '172.16.0.2', 7],
        [3, '172.16.0.0', SLASH_30, 7],
      ],
      { flags: 1, ...inStub },
    ),
    routerLsa(
      D,
      [
        [3, D, HOST, 1],
        [1, A, '172.16.0.1', 9],
        [3, '172.16.0.0', SLASH_30, 9],
        [3, '172.16.5.0', SLASH_24, 3],
      ],
      inStub,
    ),
    summary('0.0.0.0', 0, 25, inStub.options),
  ],
  [-1]: [external('198.51.100.0', C, { metric: 50, via: '10.8.0.99' })],
});

const decoded = (bytes) => ({ ...readLsaHeader(bytes, 0), ...decodeBody(bytes, 0) });
const areasOf = (lsas) =>
  Object.keys(lsas).map((area) => ({ area: Number(area), all: lsas[area].map(decoded) }));
const hex = (value) => (value >>> 0).toString(16);

const CISCO_LINKS = [
  [],
  ['another Router (point-to-point)', 'Neighboring Router ID'],
  ['a Transit Network', 'Designated Router address'],
  ['a Stub Network', 'Network/subnet number'],
  ['a Virtual Link', 'Neighboring Router ID'],
];
const CISCO_TYPES = {
  1: ['Router', 'Router Links'],
  2: ['Net', 'Network Links'],
  3: ['Summary Net', 'Summary Links(Network)'],
  5: ['Type-5 AS External', 'AS External Link'],
};

function ciscoBody({ kind, flags, links, mask, routers, metric, metricType, forwardingAddress, tag }) {
  if (kind === 'router')
    return [
      ...(flags & 1 ? ['Area Border Router'] : []),
      ...(flags & 2 ? ['AS Boundary Router'] : []),
      `Number of Links: ${links.length}`,
      ...links.flatMap(({ type, id, data, metric }) => [
        '',
        `  Link connected to: ${CISCO_LINKS[type][0]}`,
        `   (Link ID) ${CISCO_LINKS[type][1]}: ${dotted(id)}`,
        `   (Link Data) ${type === 3 ? 'Network Mask' : 'Router Interface address'}: ${dotted(data)}`,
        '    Number of MTID metrics: 0',
        `     TOS 0 Metrics: ${metric}`,
      ]),
    ];
  const rest =
    kind === 'network'
      ? routers.map((id) => `Attached Router: ${dotted(id)}`)
      : kind === 'summary'
        ? [`MTID: 0 \tMetric: ${metric}`]
        : [
            `Metric Type: ${metricType}`,
            'MTID: 0',
            `Metric: ${metric}`,
            `Forward Address: ${dotted(forwardingAddress)}`,
            `External Route Tag: ${tag}`,
          ];
  return [`Network Mask: /${lengthOf(mask)}`, ...rest.map((line) => `\t${line}`)];
}

export function cisco(lsas, process = 'Process ID 1') {
  const lines = areasOf(lsas).flatMap(({ area, all }) =>
    all.flatMap((each) => [
      `\t\t${CISCO_TYPES[each.type][0]} Link States${area < 0 ? '' : ` (Area ${area})`}`,
      '',
      `LS age: ${each.age === 3600 ? 'MAXAGE(3602)' : each.age}`,
      `Options: (No TOS-capability, ${each.options & 0x20 ? '' : 'No '}DC)`,
      `LS Type: ${CISCO_TYPES[each.type][1]}`,
      `Link State ID: ${dotted(each.id)}`,
      `Advertising Router: ${dotted(each.advertisingRouter)}`,
      `LS Seq Number: ${hex(each.sequence).toUpperCase()}`,
      `Checksum: 0x${hex(each.checksum).toUpperCase()}`,
      `Length: ${each.length}`,
      ...ciscoBody(each),
      '',
    ]),
  );
  return `edge#show ip ospf database router\n\n    OSPF Router with ID (${A}) (${process})\n\n  ${lines.join('\n  ')}\n`;
}

export function junos(lsas) {
  const bodyOf = ({ kind, flags, links, mask, routers, metric, metricType, forwardingAddress, tag }) => {
    if (kind === 'router')
      return [
        `bits 0x${flags}, link count ${links.length}`,
        ...links.flatMap(({ type, id, data, metric }) => [
          `id ${dotted(id)}, data ${dotted(data)}, Type ${['', 'PointToPoint', 'Transit', 'Stub', 'Virtual'][type]} (${type})`,
          `  Topology count: 0, Default metric: ${metric}`,
        ]),
      ];
    if (kind === 'network')
      return [`mask ${dotted(mask)}`, ...routers.map((id) => `attached router ${dotted(id)}`)];
    if (kind === 'summary') return [`mask ${dotted(mask)}`, `Topology default (ID 0) -> Metric: ${metric}`];
    return [
      `mask ${dotted(mask)}`,
      `  Type: ${metricType}, Metric: ${metric}, Fwd addr: ${dotted(forwardingAddress)}, Tag: ${dotted(tag)}`,
    ];
  };
  const lines = areasOf(lsas).flatMap(({ area, all }) => [
    area < 0 ? '    OSPF AS SCOPE link state database' : `    OSPF database, Area ${dotted(area)}`,
    ...all.flatMap((each) => [
      `${{ 1: 'Router  ', 2: 'Network ', 3: 'Summary ', 5: 'Extern  ' }[each.type]}${dotted(each.advertisingRouter) === A ? '*' : ' '}` +
        `${dotted(each.id)}   ${dotted(each.advertisingRouter)}   0x${hex(each.sequence)}  ${each.age}  0x${hex(each.options)} 0x${hex(each.checksum)}  ${each.length}`,
      ...bodyOf(each).map((line) => `  ${line}`),
    ]),
  ]);
  return `{master:0}\nme@edge> show ospf database extensive\n${lines.join('\n')}\n`;
}

export function nokia({ [-1]: externals = [], ...areas }, viewer = A) {
  const listed = (all) => all.map((bytes) => ({ advertisement: `0x${bytes.toString('hex')}` }));
  const area = Object.entries(areas).map(([id, all]) => ({
    'area-id': dotted(Number(id)),
    'linkstate-database': listed(all),
  }));
  const process = {
    'ospf-instance': 0,
    'oper-router-id': viewer,
    area,
    'linkstate-database': listed(externals),
  };
  return `[/]\nA:admin@edge# info json /state router ospf\n${JSON.stringify({ 'nokia-state:ospf': [process] }, null, 2)}\n[/]\n`;
}

export function ietf(lsas) {
  const topologies = (values) => ({ topologies: { topology: [{ 'mt-id': 0, ...values }] } });
  const bodyOf = ({ kind, flags, links, mask, routers, metric, forwardingAddress }) => {
    const masked = { 'network-mask': dotted(mask) };
    if (kind === 'network')
      return { ...masked, 'attached-routers': { 'attached-router': routers.map(dotted) } };
    if (kind === 'summary') return { ...masked, ...topologies({ metric }) };
    if (kind === 'external')
      return {
        ...masked,
        ...topologies({ metric, flags: 'E', 'forwarding-address': dotted(forwardingAddress) }),
      };
    const link = links.map(({ type, id, data, metric }) => ({
      'link-id': dotted(id),
      'link-data': data < 256 ? data : dotted(data),
      type: ['', 'point-to-point-link', 'transit-network-link', 'stub-network-link', 'virtual-link'][type],
      ...topologies({ metric }),
    }));
    const bits = ['abr-bit', 'ietf-ospf:asbr-bit'].filter((_, bit) => flags & (1 << bit));
    return { 'router-bits': { 'rtr-lsa-bits': bits }, 'num-of-links': link.length, links: { link } };
  };
  const databaseOf = (scope, all) => ({
    [`${scope}-scope-lsa-type`]: all.map((each) => ({
      'lsa-type': each.type,
      [`${scope}-scope-lsas`]: {
        [`${scope}-scope-lsa`]: [
          {
            'lsa-id': dotted(each.id),
            'adv-router': dotted(each.advertisingRouter),
            ospfv2: {
              header: {
                'lsa-options': { 'lsa-options': each.options & 2 ? ['v2-e-bit'] : [] },
                age: each.age,
                'seq-num': each.sequence >>> 0,
              },
              body: { [each.kind]: bodyOf(each) },
            },
          },
        ],
      },
    })),
  });
  const all = areasOf(lsas);
  const area = all
    .filter(({ area }) => area >= 0)
    .map(({ area, all }) => ({ 'area-id': dotted(area), database: databaseOf('area', all) }));
  const externals = databaseOf('as', all.find(({ area }) => area < 0)?.all ?? []);
  return JSON.stringify(
    { 'ietf-ospf:ospf': { 'router-id': A, areas: { area }, database: externals } },
    null,
    1,
  );
}
