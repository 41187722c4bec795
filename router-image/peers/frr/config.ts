/** A router's configuration as commands of FRR's ospfd. */

import { addressAt, formatAddress, formatPrefix } from '../../ospf/address.js';
import type { PrefixRange } from '../../ospf/address.js';
import type { AreaConfig, ExternalRange, InterfaceConfig, RouterConfig } from '../../ospf/config.js';
import type { OspfSettings, Throttle } from '../../ospf/settings.js';
import type { Authentication } from '../../ospf/wire/authentication.js';
import { byAttributes } from '../externals.js';
import { plainKey } from '../keys.js';
import { FRR_LOG_LINES } from './log.js';
import { stubDevices } from './stubs.js';

export interface Statement {
  /** The commands that enter its context. */
  within: string[];
  line: string;
  /** The command that undoes it. Null if a new value simply replaces it. */
  undo: string | null;
}

type Line = Omit<Statement, 'within'>;

const setting = (line: string): Line => ({ line, undo: null });
const undoable = (line: string, undo: string = line): Line => ({ line, undo: `no ${undo}` });
const inside = (context: string | string[], lines: Line[]): Statement[] =>
  lines.map((each) => ({ ...each, within: [context].flat() }));

const ROUTE_MAP = 'externals';
const PLAIN_METRIC = 20;
const isPlain = ({ metric, metricType, tag }: ExternalRange): boolean =>
  metric === PLAIN_METRIC && metricType === 2 && tag === 0;

const virtualLinkName = ({ transitArea, peerId }: RouterConfig['virtualLinks'][number]): string =>
  `virtual-${transitArea}-${peerId}`;

/** FRR takes an HMAC key only from a key chain, and sends with the first key of that. So each ID has a chain. */
function keyChain(owner: string, method: Authentication): Statement[] {
  if (method.type !== 'hmac-sha256') return [];
  return inside(
    [`key chain ${owner}-${method.keyId}`, `key ${method.keyId}`],
    [setting(`key-string ${plainKey(method.key)}`), setting('cryptographic-algorithm hmac-sha-256')],
  );
}

/** `head` starts each command: they read the same for an interface and for a virtual link. */
function authentication(head: string, owner: string, method: Authentication): Line[] {
  if (method.type === 'none') return [setting(`${head} authentication null`)];
  if (method.type === 'hmac-sha256')
    return [undoable(`${head} authentication key-chain ${owner}-${method.keyId}`)];
  const key = plainKey(method.key);
  if (method.type === 'simple')
    return [setting(`${head} authentication-key ${key}`), setting(`${head} authentication`)];
  return [
    undoable(`${head} message-digest-key ${method.keyId} md5 ${key}`),
    setting(`${head} authentication message-digest`),
  ];
}

function timers(head: string, settings: OspfSettings): Line[] {
  const { helloIntervalMs, deadIntervalMs, retransmitIntervalMs, transmitDelayMs } = settings;
  const hellos =
    helloIntervalMs < 1000
      ? [`dead-interval minimal hello-multiplier ${Math.round(1000 / helloIntervalMs)}`]
      : [`hello-interval ${helloIntervalMs / 1000}`, `dead-interval ${deadIntervalMs / 1000}`];
  return [
    ...hellos,
    `retransmit-interval ${retransmitIntervalMs / 1000}`,
    `transmit-delay ${transmitDelayMs / 1000}`,
  ].map((words) => setting(`${head} ${words}`));
}

function interfaceStatements({ name, type, cost, priority, settings }: InterfaceConfig): Statement[] {
  return inside(`interface ${name}`, [
    ...[`network ${type}`, `cost ${cost}`, `priority ${priority}`].map((words) =>
      setting(`ip ospf ${words}`),
    ),
    ...timers('ip ospf', settings),
    ...authentication('ip ospf', name, settings.authentication),
    ...(settings.bfd ? [undoable('ip ospf bfd'), setting(`ip ospf bfd profile ${name}`)] : []),
  ]);
}

function areaLines({ id, type, defaultCost, ranges }: AreaConfig): Line[] {
  const area = `area ${formatAddress(id)}`;
  const kind = `${area} ${type.endsWith('nssa') ? 'nssa' : 'stub'}`;
  return [
    ...(type === 'normal'
      ? []
      : [
          undoable(type.startsWith('totally') ? `${kind} no-summary` : kind, kind),
          undoable(`${area} default-cost ${defaultCost}`),
        ]),
    ...ranges.map((range) =>
      undoable(`${area} range ${formatPrefix(range)}${range.advertise ? '' : ' not-advertise'}`),
    ),
  ];
}

/** The fewest aligned blocks that hold exactly the range's prefixes, as entries of a prefix list. */
function prefixListEntries(range: PrefixRange): string[] {
  const entries: string[] = [];
  const end = addressAt(range, range.count);
  for (let address = range.address; address < end;) {
    let { length } = range;
    while (length > 0 && address % 2 ** (33 - length) === 0 && address + 2 ** (33 - length) <= end) length--;
    const bounds = length < range.length ? ` ge ${range.length} le ${range.length}` : '';
    entries.push(formatPrefix({ address, length }) + bounds);
    address += 2 ** (32 - length);
  }
  return entries;
}

/** Gives externals other than FRR's default metric, type and tag. `places` keeps each clause's number. */
function routeMap(externals: ExternalRange[], places: Map<string, number>): Statement[] {
  return [...byAttributes(externals)].flatMap(([name, ranges]) => {
    const [{ metric, metricType, tag }] = ranges;
    if (!places.has(name)) places.set(name, places.size + 1);
    const entries = ranges.flatMap(prefixListEntries);
    return [
      ...inside(
        [],
        entries.map((entry) => undoable(`ip prefix-list ${name} permit ${entry}`)),
      ),
      ...inside(
        `route-map ${ROUTE_MAP} permit ${places.get(name)}`,
        [
          `match ip address prefix-list ${name}`,
          `set metric ${metric}`,
          `set metric-type type-${metricType}`,
          ...(tag === 0 ? [] : [`set tag ${tag}`]),
        ].map(setting),
      ),
    ];
  });
}

function processLines({ routerId, settings, drained }: RouterConfig): Line[] {
  const { startMs, incrementMs, maxMs } = settings.spfThrottle as Throttle;
  const { gracefulRestart } = settings;
  return [
    setting(`ospf router-id ${formatAddress(routerId)}`),
    setting('ospf abr-type standard'),
    setting('log-adjacency-changes detail'),
    setting(`timers throttle spf ${startMs} ${incrementMs} ${maxMs}`),
    setting(`timers throttle lsa all ${settings.minLsIntervalMs}`),
    setting(`timers lsa min-arrival ${settings.minLsArrivalMs}`),
    ...(drained ? [undoable('max-metric router-lsa administrative')] : []),
    ...(settings.opaque ? [undoable('capability opaque')] : []),
    ...(gracefulRestart
      ? [
          undoable(`graceful-restart grace-period ${gracefulRestart.periodMs / 1000}`),
          undoable('graceful-restart helper enable'),
          setting(`${gracefulRestart.strict ? '' : 'no '}graceful-restart helper strict-lsa-checking`),
        ]
      : []),
  ];
}

/** A "network" would take in every interface that borrows the address, whatever its area. The two forms do not mix. */
const hasAreasByInterface = ({ interfaces }: RouterConfig): boolean =>
  interfaces.some((each) => each.unnumbered);

function areaStatements(config: RouterConfig): Statement[] {
  if (!hasAreasByInterface(config)) return [];
  return [
    { name: 'lo', ...config.stubs[0] },
    ...stubDevices(config).flatMap(({ name, addresses }) => addresses.map((each) => ({ ...each, name }))),
    ...config.interfaces,
  ].flatMap(({ name, address, area }) =>
    inside(`interface ${name}`, [undoable(`ip ospf area ${formatAddress(area)} ${formatAddress(address)}`)]),
  );
}

function networkLines(config: RouterConfig): Line[] {
  if (hasAreasByInterface(config)) return [];
  const stubs = stubDevices(config).flatMap(({ addresses }) => addresses);
  const attached = config.interfaces.map(({ address, area }) => ({ address, area }));
  return [config.stubs[0], ...stubs, ...attached].map(({ address, area }) =>
    undoable(`network ${formatAddress(address)}/32 area ${formatAddress(area)}`),
  );
}

/** All but a default route, which FRR does not redistribute. */
export const redistributed = ({ externals }: RouterConfig): ExternalRange[] =>
  externals.filter(({ length }) => length > 0);

/** In an order in which no interface starts before all that concerns it has been set. */
export function frrStatements(config: RouterConfig, places: Map<string, number>): Statement[] {
  const externals = redistributed(config);
  const special = externals.filter((range) => !isPlain(range));
  const mapped = special.length > 0 || places.size > 0;
  const defaults = config.externals.filter(({ length }) => length === 0);
  const clauses = routeMap(special, places);
  // A route map passes over "set metric 0", and leaves the metric that "redistribute" gives.
  const hasZero = [...places.keys()].some((name) => name.includes('_metric0_'));
  const rest = ['description the rest', ...(hasZero ? [`set metric ${PLAIN_METRIC}`] : [])];
  const options = `${hasZero ? ' metric 0' : ''}${mapped ? ` route-map ${ROUTE_MAP}` : ''}`;
  return [
    ...inside([], FRR_LOG_LINES.map(setting)),
    ...config.interfaces.flatMap(({ name, settings }) => keyChain(name, settings.authentication)),
    ...config.virtualLinks.flatMap((link) => keyChain(virtualLinkName(link), link.settings.authentication)),
    ...config.interfaces.flatMap(interfaceStatements),
    ...stubDevices(config).flatMap(({ name, cost }) =>
      inside(
        `interface ${name}`,
        cost > 0 ? [setting('ip ospf passive'), setting(`ip ospf cost ${cost}`)] : [],
      ),
    ),
    ...clauses,
    ...inside(`route-map ${ROUTE_MAP} permit 65535`, mapped ? rest.map(setting) : []),
    ...inside('router ospf', [
      ...processLines(config),
      ...config.areas.flatMap(areaLines),
      ...networkLines(config),
      ...config.virtualLinks.flatMap((link) => {
        const { peerId, transitArea, settings } = link;
        const head = `area ${formatAddress(transitArea)} virtual-link ${formatAddress(peerId)}`;
        return [
          undoable(head),
          ...authentication(head, virtualLinkName(link), settings.authentication),
          ...timers(head, settings),
        ];
      }),
      ...(externals.length > 0 ? [undoable(`redistribute kernel${options}`, 'redistribute kernel')] : []),
      ...defaults.map(({ metric, metricType }) =>
        undoable(
          `default-information originate always metric ${metric} metric-type ${metricType}`,
          'default-information originate',
        ),
      ),
    ]),
    ...areaStatements(config),
  ];
}

/** What takes ospfd from one list of statements to another. */
export function changesBetween(before: Statement[], after: Statement[]): Omit<Statement, 'undo'>[] {
  const keyOf = ({ within, line }: Statement): string => [...within, line].join('\n');
  const [held, wanted] = [before, after].map((statements) => new Set(statements.map(keyOf)));
  const overwritten = new Set(after.map(({ undo }) => undo));
  return [
    ...before
      .filter((each) => !wanted.has(keyOf(each)))
      .reverse()
      .flatMap(({ within, line, undo }) => {
        const stays =
          undo === null || (/^(redistribute|default-information)/.test(line) && overwritten.has(undo));
        return stays ? [] : { within, line: undo };
      }),
    ...after.filter((each) => !held.has(keyOf(each))),
  ];
}
