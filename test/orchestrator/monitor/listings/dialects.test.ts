import t from 'tap';
import type { RouteEntry } from '../../../../orchestrator/experiments/routes-file.js';
import { LISTING_LIMITS } from '../../../../orchestrator/monitor/listings/listing.js';
import { external, lsa, routerLsa } from '../../../support/captures.js';
import {
  A,
  B,
  C,
  cisco,
  D,
  database,
  HOST,
  ietf,
  imported,
  junos,
  nokia,
  sample,
  SLASH_24,
  SLASH_30,
} from '../../../support/listings.js';
import { simulate } from '../../../support/simulate.js';

const topologyOf = async (t, contents, options = {}) =>
  (await imported(t, contents, options)).scenario.topology as Record<string, { routers: object[] }[]>;
const warningsOf = async (t, contents) => (await imported(t, contents)).warnings.join('\n');
const costsOf = (routes) =>
  Object.fromEntries(Object.entries<RouteEntry>(routes).map(([prefix, { cost }]) => [prefix, cost]));

t.test('every dialect gives the same network, with its own addresses, costs and areas', async (t) => {
  const { scenario, warnings } = await imported(t, cisco(database()));
  t.same(warnings, []);
  t.match(scenario.topology, {
    links: [
      {
        ends: [
          { router: B, cost: 2 },
          { router: C, cost: 30 },
        ],
        unnumbered: true,
      },
      {
        ends: [
          { address: '172.16.0.2', cost: 7 },
          { address: '172.16.0.1', cost: 9 },
        ],
        subnet: '172.16.0.0/30',
        area: 1,
      },
    ],
    lans: [
      {
        routers: [{ address: '10.8.0.20', priority: 3 }, { address: '10.8.0.10' }, { address: '10.8.0.30' }],
      },
    ],
    areas: [{ id: 1, type: 'totally-stubby', defaultCost: 25, ranges: ['172.16.0.0/16'] }],
  });
  for (const print of [junos, nokia, ietf])
    t.same((await imported(t, print(database()))).scenario, scenario, print.name);
  const { routes } = await simulate(scenario);
  t.same(costsOf(routes(B)), {
    '10.8.0.0/24': 5,
    '172.16.0.0/16': 5 + 7 + 3,
    [`${A}/32`]: 5 + 1,
    [`${B}/32`]: 1,
    [`${C}/32`]: 2 + 1,
    [`${D}/32`]: 5 + 7 + 1,
    '198.51.100.0/24': 5,
  });
  t.match(routes(D), { '0.0.0.0/0': { cost: 9 + 25 } });
});

t.test("FRR's text and JSON agree, and BIRD's but for the addresses on a LAN", async (t) => {
  const [text, json, bird] = await Promise.all(
    ['frr.txt', 'frr-json.txt', 'bird.txt'].map((name) => topologyOf(t, sample(name))),
  );
  t.same(json, text);
  t.same({ ...bird, lans: [] }, { ...text, lans: [] });
  t.match(text, {
    routers: {
      length: 6,
      2: { externals: ['0.0.0.0/0', { metric: 5, metricType: 1, tag: 77 }, '198.51.100.0/25'] },
      3: { externals: ['203.0.113.0/24'] },
    },
    areas: [{ id: 1, type: 'nssa' }],
    virtualLinks: [{ ends: ['10.255.0.1', '10.255.0.6'], area: 2 }],
  });
  t.same(
    await topologyOf(t, [sample('bird.txt'), sample('frr.txt')]),
    text,
    'the listing with addresses wins',
  );
});

t.test('a log reads as the clean listing does', async (t) => {
  const everyFifth = (text, pager) =>
    text
      .split('\n')
      .map((line, at) => (at % 5 === 4 ? pager + line : line))
      .join('\r\n');
  const erase = (width) => `${'\b'.repeat(width)}${' '.repeat(width)}${'\b'.repeat(width)}`;
  const savings = {
    "IOS's pager": (text) => everyFifth(text, ` --More-- ${erase(10)}`),
    "NX-OS's pager": (text) => everyFifth(text, '\x1b[7m--More--\x1b[27m\r\x1b[K'),
    "Junos's pager, over telnet": (text) => everyFifth(text, `---(more 45%)---\r\0${' '.repeat(40)}\r\0`),
    "Nokia's pager": (text) =>
      everyFifth(text, 'Press Q to quit, Enter to print next line or any other key to print next page.\r'),
    'time stamps': (text) => text.replace(/^/gm, '[2024-01-01 10:00:00.123] '),
    'no indents or blank lines': (text) => text.replace(/^\s+/gm, ''),
    'double spacing and hard spaces': (text) => text.replaceAll('\n', '\n\n').replaceAll(' ', '\u00a0'),
    'UTF-16, as PowerShell saves it': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'a banner, and the listing twice': (text) =>
      `=~= log =~=\nUsername: me\n${text}\n%SYS-5-CONFIG_I: Configured\n${text}`,
  };
  for (const text of [cisco(database()), junos(database()), nokia(database()), sample('bird.txt')]) {
    const { scenario, warnings } = await imported(t, text);
    for (const [name, save] of Object.entries(savings)) {
      const saved = await imported(t, save(text));
      t.same([saved.scenario, saved.warnings], [scenario, warnings], name);
    }
  }
});

t.test('files merge by area, and the newest instance wins wherever it stands', async (t) => {
  const { 1: stub, ...backbone } = database();
  const whole = await topologyOf(t, cisco(database()));
  t.same(await topologyOf(t, [cisco(backbone), junos({ 1: stub })]), whole);
  t.same(await topologyOf(t, cisco(backbone) + junos({ 1: stub })), whole, 'in one log too');
  const [older, newer] = [cisco(database(5, 4)), junos(database(6, 44))];
  for (const files of [
    [older, newer],
    [newer, older],
  ]) {
    t.match((await topologyOf(t, files)).lans[0].routers[1], { router: A, cost: 44 });
    t.match(await warningsOf(t, files), `the newest is taken: ${A}'s router-LSA.`);
  }
  await t.rejects(imported(t, [older, 'a,b\nb,c\n']), /listing1.txt: several files are merged only if/);
});

t.test('of several processes one is imported, and the others are named', async (t) => {
  const other = { 0: [routerLsa(A, [[1, B, '0.0.0.1']]), routerLsa(B, [[1, A, '0.0.0.1']])] };
  const text = cisco(other, 'Process ID 1 VRF red') + cisco(database(), 'Process ID 1 VRF default');
  t.match(
    await warningsOf(t, text),
    /instance 1 \("Process ID 1 VRF red", 2 routers\) is left out. Take it with --instance 1/,
  );
  t.equal((await topologyOf(t, text)).routers.length, 4);
  t.equal((await topologyOf(t, text, { instance: '1' })).routers.length, 2);
  await t.rejects(imported(t, text, { instance: '3' }), /holds 2 instances/);
});

t.test('an area that is seen only as summaries keeps its routes', async (t) => {
  const { 1: stub, ...backbone } = database();
  const fromBackbone = await imported(t, cisco(backbone));
  t.match(fromBackbone.warnings, [/only as summaries.*: 192.0.2.1\./]);
  t.match((await simulate(fromBackbone.scenario)).routes(B), {
    '172.16.0.0/16': { cost: 15, via: [A] },
    [`${D}/32`]: { cost: 13 },
  });
  const summary = lsa(3, '10.8.0.0', A, { kind: 'summary', mask: 0xffffff00, metric: 4 }, { options: 0 });
  for (const [lsas, cost] of [
    [stub, undefined],
    [[...stub, summary], 9 + 4],
  ] as const) {
    const routes = (await simulate((await imported(t, junos({ 1: lsas }))).scenario)).routes(D);
    t.same([routes['0.0.0.0/0']?.cost, routes['10.8.0.0/24']?.cost], [9 + 25, cost]);
  }
});

t.test('parallel links pair up by subnet, and what is left out is named', async (t) => {
  const E = '192.0.2.5';
  const end = (peer, address, cost) => [
    [1, peer, address, cost],
    [3, address.replace(/\d+$/, '0'), SLASH_30, cost],
  ];
  const text = junos({
    0: [
      routerLsa(A, [
        ...end(B, '10.0.1.1', 1),
        ...end(B, '10.0.2.1', 50),
        ...end(B, '10.0.3.1', 9),
        [1, E, '0.0.0.1'],
      ]),
      routerLsa(B, [...end(A, '10.0.1.2', 60), ...end(A, '10.0.2.2', 2), [3, '172.16.0.1', HOST, 4]]),
      routerLsa(C, [...end(D, '10.0.4.1', 1), [3, '172.17.0.0', SLASH_24]]),
      routerLsa(D, end(C, '10.0.4.2', 1)),
      routerLsa(E, [[1, A, '0.0.0.1']], { age: 3600 }),
    ],
    [-1]: [external('198.51.100.0', '192.0.2.9')],
  });
  t.match(await topologyOf(t, text), {
    routers: { length: 2, 1: { loopback: '172.16.0.1', loopbackCost: 4 } },
    links: { length: 2, 0: { ends: [{ cost: 1 }, { cost: 60 }] }, 1: { ends: [{ cost: 50 }, { cost: 2 }] } },
  });
  const warnings = await warningsOf(t, text);
  t.match(
    warnings,
    `One-way links, which no LSA of the other end confirms, are left out: ${A} to ${B} and ${A} to ${E}.`,
  );
  t.match(warnings, `unreachable, and are left out with their links and routes: ${C}, ${D} and ${E}.`);
  t.match(warnings, `at MaxAge, and are left out: ${E}'s router-LSA.`);
  t.match(warnings, 'left out with their routes: 192.0.2.9.');
});

t.test('a damaged or partial listing is told apart', async (t) => {
  const text = cisco(database());
  t.match(
    await warningsOf(t, text.replace('Metrics: 30', 'Metrics: 3')),
    `may be damaged. They are taken as they are: ${C}'s router-LSA.`,
  );
  t.match(
    await warningsOf(t, text.slice(0, text.lastIndexOf('Forward'))),
    /listed at line \d+ is incomplete/,
  );
  t.match(
    await warningsOf(t, text.slice(0, text.indexOf('172.16.5.0') - 40)),
    `more entries than are listed, so links may be missing: ${D}'s`,
  );
  t.match(
    await warningsOf(t, cisco({ 0: database()[0].slice(0, 3) })),
    /LANs but no network-LSAs, ABRs but no summary-LSAs and ASBRs but no externals.*database router/,
  );
  t.match(
    await warningsOf(t, sample('bird.txt').replace('external 198', 'ext 198')),
    /line 28 is incomplete or damaged/,
  );
  const line = text.slice(0, text.indexOf('10.8.0.10')).split('\n').length;
  await t.rejects(
    imported(t, text.replace('10.8.0.10', '10.8.0.300')),
    new RegExp(`listing.txt:${line} +"10.8.0.300" is not an address`),
  );
  await t.rejects(imported(t, text.replace(`Router: ${A}`, 'Router: edge.example')), /name-lookup/);
  await t.rejects(
    imported(t, nokia(database()).slice(0, 900)),
    /listing.txt:3 +the JSON that begins here is cut short/,
  );
  await t.rejects(imported(t, nokia(database()).replace(/"0x\w{8}/, '"0x')), /is not a whole LSA/);
});

t.test('a summary is told which command to run', async (t) => {
  const summaries = [
    [
      `OSPF Router with ID (${A})\nRouter Link States (Area 0)\nLink ID  ADV Router  Age  Seq#\n${A} ${A} 5 0x80000001\n`,
      /`show ip ospf database router`/,
    ],
    [
      junos(database()).replace(/^ {2}[a-z T].*[^ ]\n/gm, (line) => (line.includes('OSPF') ? line : '')),
      /`show ospf database extensive/,
    ],
    [
      `Area 0.0.0.0\n\n Type   LS ID           Router          Sequence   Age  Checksum\n 0001  ${A} ${A} 80000002 5 1a2b\n`,
      /`birdc show ospf state all`/,
    ],
    [
      JSON.stringify({ routerId: A, areas: { '0.0.0.0': { routerLinkStates: [{ lsId: A }] } } }),
      /database router json`/,
    ],
  ] as const;
  for (const [text, command] of summaries)
    await t.rejects(imported(t, text), new RegExp(`this is a summary.*${command.source}`));
});

t.test('a listing past a limit is refused', async (t) => {
  const router = `area 0.0.0.0\nrouter ${A}\ndistance 0\n`;
  await t.rejects(
    imported(t, router + `router ${B} metric 1\n`.repeat(5401)),
    /listing.txt:5404 .* more than 5,400 entries/,
  );
  await t.rejects(
    imported(t, router + 'external 10.0.0.0/8 metric 1\n'.repeat(LISTING_LIMITS.lsas + 1)),
    /more than 250,000 LSAs/,
  );
});
