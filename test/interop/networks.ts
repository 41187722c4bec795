/** Mixed networks. A name's first letter gives its kind: o for ours, f for FRR and b for BIRD. */

const KINDS = { o: 'stormlab', f: 'frr', b: 'bird' };

/** As quick as BIRD goes, and slow to give a neighbour up, which suits a loaded machine. */
export const TIMERS = { helloInterval: '1s', deadInterval: '6s', retransmitInterval: '2s' };

export function network(names, topology, rest = {}, more = {}) {
  const routers = names.map((name) => ({ name, kind: KINDS[name[0]], ...more[name] }));
  return { topology: { routers, ...topology }, defaults: { router: { ospf: TIMERS } }, ...rest };
}

const keyed = (type) => ({ ospf: { authentication: { type, key: 'S3cr;t#{' } } });
export const HMACS = ['hmac-sha1', 'hmac-sha256', 'hmac-sha384', 'hmac-sha512'];

/**
 * IDs rise in the order of the names, so o1 is the slave of both peers in a database exchange and o2 their
 * master. On the three LANs o1 is designated, backup and neither. Each authentication has a link of its own.
 */
export function mixed(profile = 'rfc2328') {
  const everyone = ['o1', 'f', 'b'];
  // A duplicate is acknowledged to its sender alone (RFC 2328 §13.5), so parallel LANs leave a thousand LSAs to
  // be retransmitted. RFC 4222's example gap would let out one a second.
  const ours = { profile, ...(profile === 'rfc4222' && { ospf: { lsaGap: { lsas: 200 } } }) };
  return network(
    ['o1', 'f', 'b', 'o2'],
    {
      links: [
        ['o1', 'f'],
        ['o1', 'b'],
        ...['simple', 'md5'].map((type) => ({ name: `f-${type}`, ends: ['o2', 'f'], ...keyed(type) })),
        ...['simple', 'md5', ...HMACS].map((type) => ({
          name: `b-${type}`,
          ends: ['o2', 'b'],
          ...keyed(type),
        })),
      ],
      lans: [
        { name: 'designated', routers: everyone, priority: { o1: 9, f: 5, b: 0 } },
        { name: 'backup', routers: everyone, priority: { o1: 5, f: 0, b: 9 } },
        { name: 'neither', routers: everyone, priority: { o1: 0, f: 9, b: 5 }, ...keyed('md5') },
      ],
    },
    {
      events: [
        { at: '1s', type: 'inject-externals', routers: ['o1', 'f', 'b'], count: 5000 },
        { at: '2s', type: 'withdraw-externals', routers: ['o1', 'f', 'b'], count: 2000 },
        { at: '3s', type: 'link-down', links: ['o1-f', 'b-md5'] },
        { at: '4s', type: 'router-down', routers: ['f', 'b'], for: '1s' },
        { at: '6s', type: 'router-down', routers: ['o1'], for: '1s' },
      ],
    },
    { o1: ours, o2: ours },
  );
}

const AREA_TYPES = ['normal', 'stub', 'totally-stubby', 'nssa', 'totally-nssa'];

/**
 * One border router, an area of each type, and in each area a router of both other kinds (or for a peer's
 * border, of ours). Every router that may have externals has some of each metric type. FRR as the border is
 * spared the two faults that `validate` warns of.
 */
export function areas(border) {
  const letters = border === 'o' ? ['f', 'b'] : ['o'];
  const hub = `${border}-border`;
  const inside = [0, 1, 2, 3, 4, 5].flatMap((area) =>
    letters.map((letter) => ({ name: letter + area, area })),
  );
  const more = {};
  inside.forEach(({ name, area }, n) => {
    const externals = [
      { prefix: `198.18.${n}.0/26`, count: 3, metric: border === 'f' ? 20 : 7, metricType: 1, tag: 9 },
      { prefix: `198.19.${n}.0/24` },
    ];
    more[name] = {
      prefixes: [{ prefix: `172.${16 + area}.${n}.0/25`, count: 2, cost: 3 }],
      ...(!AREA_TYPES[area - 1]?.includes('stub') && { externals }),
    };
  });
  return network(
    [hub, ...inside.map(({ name }) => name)],
    { links: inside.map(({ name, area }) => ({ name, ends: [hub, name], area })) },
    {
      areas: AREA_TYPES.map((type, n) => ({
        id: n + 1,
        type,
        ranges: n < 2 && border !== 'f' ? [`172.${17 + n}.0.0/16`] : [],
      })),
      events: [
        { at: '1s', type: 'link-down', links: [`${letters[0]}1`] },
        { at: '1s', type: 'withdraw-externals', routers: letters.map((letter) => `${letter}4`) },
      ],
    },
    more,
  );
}

/**
 * Every pair of kinds is joined by unnumbered links, some parallel. The direct way from each peer to o2 is dearer than
 * the way round, so the route to a neighbour's ID must not follow the link. Each peer has such links in two areas.
 */
export function unnumbered() {
  const links = [
    ...['f', 'f', 'b', 'b', 'o2', 'o2'].map((far) => ({ ends: ['o1', far] })),
    { ends: ['f', 'b'] },
    ...['f', 'b'].map((peer) => ({ ends: [peer, 'o2'], cost: 50 })),
    ...['f', 'b'].map((peer) => ({ ends: [peer, 'o3'], area: 1 })),
  ].map((link) => ({ ...link, unnumbered: true }));
  return network(
    ['o1', 'f', 'b', 'o2', 'o3'],
    { links: [...links, { name: 'numbered', ends: ['o1', 'f'] }] },
    {
      events: [
        { at: '1s', type: 'inject-externals', routers: ['o2', 'f', 'b'], count: 30 },
        { at: '2s', type: 'link-down', links: ['o1-f', 'o1-b#2', 'f-o3'], for: '1s' },
        { at: '4s', type: 'router-id-change', routers: ['o1'] },
      ],
    },
    { f: { prefixes: ['192.0.2.1/32', { prefix: '198.51.100.0/24', cost: 4 }] } },
  );
}

/** The peer is the short way between o1 and o2, over a link and a LAN, and then the only way. */
export function drained(letter) {
  return network(
    ['o1', letter, 'o2'],
    {
      links: [['o1', letter], { ends: ['o1', 'o2'], cost: 100 }],
      lans: [{ routers: [letter, 'o2'] }],
    },
    {
      events: [
        { at: '1s', type: 'drain', routers: [letter], for: '3s' },
        { at: '2s', type: 'link-down', links: ['o1-o2'], for: '1s' },
        { at: '5s', type: 'drain', routers: ['o1'] },
        { at: '6s', type: 'link-down', links: ['o1-o2'] },
        { at: '6s', type: 'drain', routers: ['o2'] },
      ],
    },
  );
}

/** A peer has a drained router on its only way to o2. */
export function beyondDrained(letter) {
  const links = [
    [letter, 'o1'],
    ['o1', 'o2'],
  ];
  return network([letter, 'o1', 'o2'], { links }, { events: [{ type: 'drain', routers: ['o1'] }] });
}

/** BIRD and ours each leak past a limit, make room, and have it changed. */
export function limited() {
  const both = { routers: ['b', 'o2'] };
  const own = (n) => ({ externals: [`198.51.${n}.0/24`], ospf: { redistributionLimit: 300 } });
  const events = [
    { type: 'inject-externals', ...both, count: 2000 },
    { type: 'withdraw-externals', ...both, count: 1000 },
    { type: 'router-down', ...both, for: '500ms' },
    ...[400, 20, null].map((redistributionLimit) => ({
      type: 'router-change',
      ...both,
      ospf: { redistributionLimit },
    })),
  ];
  return network(
    ['o1', 'b', 'o2'],
    { links: both.routers.map((name) => ['o1', name]) },
    { events: events.map((event, n) => ({ at: `${n}s`, ...event })) },
    { b: own(1), o2: own(2) },
  );
}

/** Area 2 hangs on a virtual link between two routers of the given kinds, across area 1. */
export function virtualLink(near, far) {
  const ends = [`${near}-near`, `${far}-far`];
  const transit = { area: 1, ...([near, far].includes('b') && { networkType: 'broadcast' }) };
  return network(
    ['o-core', ends[0], 'o-between', ends[1], 'o-remote'],
    {
      links: [
        ['o-core', ends[0]],
        { ends: [ends[0], 'o-between'], ...transit },
        { ends: ['o-between', ends[1]], ...transit },
        { ends: [ends[1], 'o-remote'], area: 2 },
      ],
    },
    {
      virtualLinks: [{ ends, area: 1, ...keyed('md5') }],
      events: [{ at: '1s', type: 'inject-externals', routers: ['o-remote'], count: 5 }],
    },
  );
}

/** RFC 5709 §3.3's L and B. */
const HMAC_BYTES = {
  'hmac-sha1': [20, 64],
  'hmac-sha256': [32, 64],
  'hmac-sha384': [48, 128],
  'hmac-sha512': [64, 128],
};
const PRINTABLE = Array.from({ length: 94 }, (_, n) => String.fromCharCode(33 + n)).filter(
  (each) => !'"\\?|'.includes(each),
);

/** Between them the keys hold every character that a peer takes. */
export const keyOfLength = (length) =>
  Array.from({ length }, (_, n) => PRINTABLE[(length * 7 + n) % PRINTABLE.length]).join('');

/** A type and a length for each place where the treatment of a key changes. */
export function edgeKeys(hmacs = HMACS) {
  const edges = ([digest, block]) => [1, digest, digest + 1, block, block + 1, 255];
  return [
    ...[1, 8].map((length) => ['simple', length]),
    ...[1, 16].map((length) => ['md5', length]),
    ...hmacs.flatMap((type) => edges(HMAC_BYTES[type]).map((length) => [type, length])),
  ];
}

export const everyKey = (type) =>
  Array.from({ length: { simple: 8, md5: 16 }[type] ?? 255 }, (_, n) => [type, n + 1]);

/** A link for each key, 32 to a pair of routers. Each link is one of the equal-cost paths of both ends. */
export function keys(letter, typesAndLengths) {
  const links = typesAndLengths.map(([type, length], n) => ({
    name: `${type}-${length}`,
    ends: [`o${n >> 5}`, `${letter}${n >> 5}`],
    ospf: { authentication: { type, key: keyOfLength(length), ...(type !== 'simple' && { keyId: length }) } },
  }));
  return network([...new Set(links.flatMap(({ ends }) => ends))], { links });
}

/** All three kinds on a LAN and FRR on a virtual link, under keys that change. It needs FRR 10. */
export function keyChanges() {
  const sha256 = (length, keyId = 1) => ({
    ospf: { authentication: { type: 'hmac-sha256', key: keyOfLength(length), keyId } },
  });
  const steps = [
    sha256(20),
    sha256(20, 0),
    keyed('md5'),
    sha256(64, 7),
    { ospf: { authentication: 'none' } },
  ];
  return network(
    ['o', 'f', 'b', 'o-far', 'o-remote'],
    {
      lans: [{ name: 'lan', routers: ['o', 'f', 'b'], ...sha256(40) }],
      links: [
        { ends: ['f', 'o-far'], area: 1 },
        { ends: ['o-far', 'o-remote'], area: 2 },
      ],
    },
    {
      virtualLinks: [{ ends: ['f', 'o-far'], area: 1, ...sha256(33) }],
      events: steps.flatMap((step, n) => [
        { at: `${2 * n + 1}s`, type: 'link-change', links: ['lan'], ...step },
        // Only an LSA that crosses the LAN shows that the new key works.
        { at: `${2 * n + 2}s`, type: 'router-change', routers: ['o', 'f', 'b'], prefixes: n + 1 },
      ]),
    },
  );
}

/** The least and greatest values of what a peer advertises. Ours, which sees costs, is the judge. */
export function extremes(letter) {
  const inject = { type: 'inject-externals', routers: [letter] };
  const externals = [1, 2].flatMap((metricType) =>
    [0, 1, 20, 0xfe0000].map((metric, n) => ({
      prefixes: [`198.18.${metricType}.${n}/32`],
      metric,
      metricType,
    })),
  );
  return network(
    ['o', letter, 'o-stub'],
    {
      links: [
        { ends: ['o', letter], cost: 0xffff },
        { ends: [letter, 'o-stub'], area: 1, cost: 1 },
      ],
    },
    {
      areas: [{ id: 1, type: 'stub', defaultCost: letter === 'f' ? 0 : 1 }],
      events: [
        ...externals.map((each) => ({ at: '1s', ...inject, ...each })),
        { at: '1s', ...inject, prefixes: ['198.19.0.0/24'], tag: 0xffffffff },
        { at: '2s', ...inject, prefixes: ['0.0.0.0/0'], metric: 0 },
      ],
    },
    { [letter]: { externals: 2, prefixes: [{ prefix: '172.16.0.0/24', cost: 0xffff }] } },
  );
}

/** One router of ours for each profile, each between FRR and BIRD. */
export function profiles(names) {
  const ours = names.map((profile) => `o-${profile}`);
  return network(
    ['f', ...ours, 'b'],
    {
      links: ours.flatMap((name) => [
        [name, 'f'],
        [name, 'b'],
      ]),
    },
    {
      events: [
        { at: '1s', type: 'inject-externals', routers: 'all', count: 700 },
        { at: '2s', type: 'withdraw-externals', routers: 'all', count: 350 },
      ],
    },
    Object.fromEntries(names.map((profile) => [`o-${profile}`, { profile }])),
  );
}

/** Every kind of change that a running peer takes. */
export function changes(letter) {
  const change = (at, settings) => ({ at, type: 'router-change', routers: [letter], ...settings });
  const inject = { type: 'inject-externals', routers: [letter] };
  return network(
    ['o1', letter, 'o2'],
    {
      links: [
        ['o1', letter],
        [letter, 'o2'],
        ['o1', 'o2'],
      ],
    },
    {
      events: [
        { at: '1s', type: 'link-change', links: [`o1-${letter}`], cost: 50 },
        { at: '1s', ...inject, count: 100 },
        change('1s', { prefixes: 3 }),
        {
          at: '2s',
          ...inject,
          prefixes: [{ prefix: '192.0.2.3/32', count: 11 }, '0.0.0.0/0'],
          metric: 4,
          metricType: 1,
        },
        { at: '2s', type: 'link-change', links: 'all', ...keyed('md5') },
        { at: '3s', ...inject, prefixes: ['192.0.2.5/32'], metric: 99 },
        { at: '4s', type: 'database-loss', routers: [letter] },
        { at: '5s', type: 'router-id-change', routers: [letter] },
        { at: '6s', type: 'withdraw-externals', routers: [letter] },
        { at: '7s', type: 'link-down', links: [`${letter}-o2`], silent: true, for: '1s' },
      ],
    },
  );
}

/**
 * In a chain, so that no route has another way. The restarting peer is master on the first link, and must send
 * its first packet there twice. `firstRetransmit` therefore sets how long its recovery takes.
 */
export function chain(letter, firstRetransmit = TIMERS.retransmitInterval) {
  const names = ['o1', `${letter}1`, 'o2', `${letter}2`];
  const [first, ...rest] = names.slice(1).map((name, n) => [names[n], name]);
  const scenario = network(
    names,
    { links: [{ ends: first, ospf: { retransmitInterval: firstRetransmit } }, ...rest] },
    {
      events: names.slice(1, 3).flatMap((name, n) => [
        { at: `${10 * n + 1}s`, type: 'rolling-restart', routers: [name], graceful: true },
        { at: `${10 * n + 9}s`, type: 'inject-externals', routers: [name], count: 1 },
      ]),
    },
    Object.fromEntries(names.map((name) => [name, { externals: 20 }])),
  );
  return { ...scenario, defaults: { router: { ospf: { ...TIMERS, gracefulRestart: true } } } };
}

/** Two ways into area 1 at unequal costs, equal-cost paths, ranges, a LAN, a stub area and both metric types. */
export function multiArea(letter) {
  const [core, east, west, town, village, branch] = 'core east west town village branch'
    .split(' ')
    .map((name) => `${letter}-${name}`);
  return network(
    [core, east, west, town, village, branch],
    {
      lans: [{ name: 'backbone', routers: [core, east, west] }],
      links: [
        { ends: [east, town], area: 1, cost: 5 },
        { ends: [west, town], area: 1, cost: 8 },
        { ends: [east, village], area: 2 },
        { ends: [west, village], area: 2 },
        { ends: [west, branch], area: 3, cost: 30 },
      ],
    },
    {
      areas: [
        { id: 1, ranges: ['172.16.0.0/16'] },
        { id: 2, type: 'stub' },
      ],
    },
    {
      [core]: { externals: [{ prefix: '192.0.2.0/26', count: 2, metric: 100 }] },
      [town]: {
        prefixes: [
          { prefix: '172.16.1.0/24', cost: 2 },
          { prefix: '172.16.2.0/24', cost: 9 },
        ],
        externals: [{ prefix: '198.51.100.0/24', metric: 7, metricType: 1 }],
      },
    },
  );
}

const INJECTION = { events: [{ at: '1s', type: 'inject-externals', routers: 'all', count: 300 }] };

export function multipoint() {
  const routers = ['o1', 'f', 'o2'];
  return network(
    routers,
    { lans: [{ name: 'cloud', routers, networkType: 'point-to-multipoint' }] },
    INJECTION,
  );
}

export function subSecond() {
  const ospf = { helloInterval: '250ms', deadInterval: '1s' };
  return network(['o', 'f'], { links: [{ ends: ['o', 'f'], ospf }] }, INJECTION);
}

/**
 * A border with an advertised and a hidden range, and a default route from outside. The first range loses
 * one member, is filled by the other for a while, and then loses that too.
 */
export function ranges(letter) {
  const border = `${letter}-border`;
  const inside = { 'o-one': '172.20.1.0/24', 'o-two': '172.20.2.0/24', 'o-hidden': '172.21.1.0/24' };
  return network(
    [border, 'o-gateway', ...Object.keys(inside)],
    {
      links: [
        [border, 'o-gateway'],
        ...Object.keys(inside).map((name) => ({ name, ends: [border, name], area: 1 })),
      ],
    },
    {
      areas: [{ id: 1, ranges: ['172.20.0.0/16', { prefix: '172.21.0.0/16', advertise: false }] }],
      events: [
        { at: '1s', type: 'link-down', links: ['o-one'] },
        { at: '2s', type: 'router-change', routers: ['o-two'], prefixes: ['172.20.0.0/16'] },
        { at: '3s', type: 'router-change', routers: ['o-two'], prefixes: ['172.20.2.0/24'] },
        { at: '4s', type: 'link-down', links: ['o-two'] },
      ],
    },
    {
      'o-gateway': { externals: ['0.0.0.0/0'] },
      ...Object.fromEntries(Object.entries(inside).map(([name, prefix]) => [name, { prefixes: [prefix] }])),
    },
  );
}
