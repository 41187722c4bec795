/** A router's configuration in the language of BIRD 2 and 3. */

import { addressAt, formatAddress, formatPrefix } from '../../ospf/address.js';
import type { PrefixRange } from '../../ospf/address.js';
import { BACKBONE } from '../../ospf/config.js';
import type { AreaConfig, InterfaceConfig, RouterConfig } from '../../ospf/config.js';
import type { OspfSettings } from '../../ospf/settings.js';
import type { Authentication } from '../../ospf/wire/authentication.js';
import { hashedKey } from '../../ospf/wire/authentication.js';
import { byAttributes } from '../externals.js';
import { plainKey } from '../keys.js';
import { BIRD_LOG_LINES } from './log.js';

const MOST_PATHS = 255;

const block = (head: string, lines: string[]): string => `${head} {\n${lines.join('\n')}\n};`;
const prefixesOf = (range: PrefixRange): string[] =>
  Array.from({ length: range.count }, (_, i) => `${formatAddress(addressAt(range, i))}/${range.length}`);

function authentication(method: Authentication): string {
  if (method.type === 'none') return 'authentication none;';
  // BIRD hashes a key only if it is longer than a block (RFC 2104), so it is given the hash, as bytes.
  const password = `password ${hashedKey(method)?.toString('hex') ?? `"${plainKey(method.key)}"`}`;
  if (method.type === 'simple') return `authentication simple; ${password};`;
  const algorithm = method.type === 'md5' ? 'keyed md5' : method.type.replace('-', ' ');
  return `authentication cryptographic; ${password} { id ${method.keyId}; algorithm ${algorithm}; };`;
}

function timersAndKey(settings: OspfSettings): string[] {
  const dead = settings.deadIntervalMs / 1000;
  return [
    `hello ${settings.helloIntervalMs / 1000}; dead ${dead}; wait ${dead};`,
    `retransmit ${settings.retransmitIntervalMs / 1000}; transmit delay ${settings.transmitDelayMs / 1000};`,
    authentication(settings.authentication),
  ];
}

function interfaceBlock({ name, type, cost, priority, settings }: InterfaceConfig): string {
  return block(`interface "${name}"`, [
    `type ${type === 'broadcast' ? 'broadcast' : 'ptp'}; cost ${cost}; priority ${priority};`,
    ...(settings.bfd ? ['bfd yes;'] : []),
    ...timersAndKey(settings),
  ]);
}

function areaType({ type, defaultCost }: AreaConfig): string {
  return {
    normal: '',
    stub: `stub yes; summary yes; default cost ${defaultCost};`,
    'totally-stubby': `stub yes; summary no; default cost ${defaultCost};`,
    nssa: `nssa; summary yes; default nssa yes; default cost2 ${defaultCost};`,
    'totally-nssa': `nssa; summary no; default cost ${defaultCost};`,
  }[type];
}

function areaBlock(config: RouterConfig, area: AreaConfig): string {
  const [own, ...stubs] = config.stubs;
  const ranges = area.ranges.map((range) => `${formatPrefix(range)}${range.advertise ? '' : ' hidden'};`);
  return block(`area ${formatAddress(area.id)}`, [
    areaType(area),
    ...(ranges.length > 0 ? [block('networks', ranges)] : []),
    // An interface and not a stubnet, so that it can be the forwarding address in an NSSA.
    ...(own.area === area.id ? ['interface "lo" { stub yes; };'] : []),
    ...stubs
      .filter((stub) => stub.area === area.id)
      .flatMap((stub) => prefixesOf(stub).map((prefix) => `stubnet ${prefix} { cost ${stub.cost}; };`)),
    ...config.interfaces.filter((each) => each.area === area.id).map(interfaceBlock),
    ...config.virtualLinks
      .filter(({ transitArea }) => transitArea === area.id && area.id !== BACKBONE)
      .map(({ peerId, settings }) => block(`virtual link ${formatAddress(peerId)}`, timersAndKey(settings))),
  ]);
}

function staticProtocols({ externals }: RouterConfig): string[] {
  return [...byAttributes(externals)].map(([name, ranges]) => {
    const [{ metricType, metric, tag }] = ranges;
    return block(`protocol static ${name}`, [
      `ipv4 { import filter { ospf_metric${metricType} = ${metric}; ospf_tag = ${tag}; accept; }; };`,
      ...ranges.map((range) => `route ${prefixesOf(range).join(' blackhole;\nroute ')} blackhole;`),
    ]);
  });
}

function bfdProtocol({ interfaces }: RouterConfig): string[] {
  const lines = interfaces.flatMap(({ name, settings: { bfd } }) =>
    bfd ? `interface "${name}" { interval ${bfd.intervalMs} ms; multiplier ${bfd.multiplier}; };` : [],
  );
  return lines.length > 0 ? [block('protocol bfd bfd1', lines)] : [];
}

export function birdConfig(config: RouterConfig): string {
  const { gracefulRestart, redistributionLimit: limit } = config.settings;
  const exportLimit = limit === null ? '' : ` export limit ${limit} action block;`;
  const carriesExternals = config.areas.some(({ type }) => type !== 'stub' && type !== 'totally-stubby');
  const exported = config.externals.length > 0 && carriesExternals ? 'where source = RTS_STATIC' : 'none';
  return [
    'log stderr { warning, error, fatal, bug };',
    ...BIRD_LOG_LINES,
    `router id ${formatAddress(config.routerId)};`,
    'protocol device {};',
    block('protocol kernel', [
      'ipv4 { export where source != RTS_STATIC && dest = RTD_UNICAST; };',
      `metric 20; graceful restart ${gracefulRestart ? 'on' : 'off'};`,
    ]),
    ...staticProtocols(config),
    ...bfdProtocol(config),
    block('protocol ospf v2 ospf1', [
      `ipv4 { import all; export ${exported};${exportLimit} };`,
      ...(config.drained ? ['stub router yes;'] : []),
      'debug { events };',
      `ecmp yes limit ${MOST_PATHS}; merge external yes;`,
      gracefulRestart
        ? `graceful restart on; graceful restart time ${gracefulRestart.periodMs / 1000};`
        : 'graceful restart off;',
      ...config.areas.map((area) => areaBlock(config, area)),
    ]),
    '',
  ].join('\n');
}
