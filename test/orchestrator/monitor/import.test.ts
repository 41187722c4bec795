import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { scenarioOfLsas } from '../../../orchestrator/monitor/import.js';
import { analysisJson } from '../../../orchestrator/monitor/output/present.js';
import {
  analyze,
  external,
  ipv4,
  lsa,
  networkLsa,
  pcap,
  recorded,
  routerLsa,
  story,
  tagged,
  update,
} from '../../support/captures.js';
import { scratch } from '../../support/real-time.js';
import { simulate } from '../../support/simulate.js';

const [A, B, C, D] = ['1.0.0.1', '1.0.0.2', '1.0.0.3', '1.0.0.4'];
const [SLASH_24, SLASH_30] = ['255.255.255.0', '255.255.255.252'];

function imported(t, contents, options = {}) {
  const file = join(scratch(t), 'seen');
  writeFileSync(file, contents);
  return scenarioOfLsas(file, options);
}

/** A – B costs 4 and B – C 6, and C is on a LAN with D at a cost of 7. A and C both reach 172.20.0.0/24. */
const network = [
  routerLsa(
    A,
    [
      [1, B, '10.9.0.1', 4],
      [3, '10.9.0.0', SLASH_30, 4],
      [3, '172.20.0.0', SLASH_24, 50],
    ],
    { flags: 2 },
  ),
  routerLsa(B, [
    [1, A, '10.9.0.2', 4],
    [3, '10.9.0.0', SLASH_30, 4],
    [1, C, '10.9.0.6', 6],
    [3, '10.9.0.4', SLASH_30, 6],
  ]),
  routerLsa(C, [
    [1, B, '10.9.0.5', 6],
    [3, '10.9.0.4', SLASH_30, 6],
    [3, '172.20.0.0', SLASH_24, 2],
    [2, '10.8.0.30', '10.8.0.30', 7],
  ]),
  routerLsa(D, [[2, '10.8.0.30', '10.8.0.40', 9]]),
  networkLsa('10.8.0.30', C, [C, D]),
];
const viaEach = (addresses) =>
  story([[0, [...network, ...addresses.map((via, index) => external(`20.0.${index}.0`, A, { via }))]]]);

t.test('an external follows the path to its forwarding address (RFC 2328 §16.4)', async (t) => {
  const capture = viaEach([0, '172.20.0.9', '10.8.0.200', '10.8.0.40', '10.8.0.1', '10.9.0.5']);
  for (const contents of [capture, analysisJson(await analyze(capture))]) {
    const { scenario, warnings } = await imported(t, contents);
    const routes = (await simulate(scenario)).routes(B);
    t.match(
      [0, 1, 2, 3, 4, 5].map((third) => routes[`20.0.${third}.0/24`]),
      [
        { via: [A], cost: 4 },
        { via: [C], cost: 8 },
        { via: [C], cost: 13 },
        { via: [C], cost: 13 },
        { via: [C], cost: 13 },
        { via: [C], cost: 6 },
      ],
    );
    t.match(warnings, { length: 1, 0: /no \/32 of their own/ });
  }
  t.match((await imported(t, viaEach(['198.51.100.1']))).warnings.at(-1), /make no route: 198.51.100.1/);
});

t.test('what a capture holds and a scenario leaves out is named', async (t) => {
  const summary = (id, metric) => lsa(3, id, A, { kind: 'summary', mask: 0xffffff00, metric });
  const { warnings } = await imported(
    t,
    story([
      [
        0,
        [
          routerLsa(A, [
            [1, B, '10.9.0.1', 0],
            [1, C, '10.9.0.5'],
            [3, A, '255.255.255.255', 1],
            [3, '172.20.0.0', SLASH_24],
          ]),
          routerLsa(B, [
            [1, A, '10.9.0.2'],
            [1, C, '10.9.0.9'],
            [2, '10.8.0.30', '10.8.0.40'],
          ]),
          routerLsa(C, [[1, B, '10.9.0.10']]),
          summary('172.20.0.0', 5),
          summary('172.21.0.0', 5),
          summary('172.22.0.0', 70_000),
        ],
      ],
    ]),
  );
  t.match(warnings, [
    `get one as a loopback: ${B} and ${C}.`,
    `cost 0, which becomes 1: ${A}.`,
    `get a new subnet: ${A} to ${B} and ${B} to ${C}.`,
    /only as summaries.* 1.0.0.1\.$/,
    `left out: ${A} to ${C} and ${B} to the LAN of 10.8.0.30.`,
    /^Summaries .*: 172.22.0.0\/24\.$/,
  ]);
  const real = (await scenarioOfLsas(recorded('interfaces.pcapng'), {})).warnings.join('\n');
  for (const words of ['1 traffic-engineering LSA', 'grace-LSA', '2 s/6 s', '"authentication"'])
    t.match(real, words);
});

t.test('of several instances one is imported, and the others are named', async (t) => {
  const small = (n) =>
    update([routerLsa(A, [[1, B, '10.9.0.1']], { n }), routerLsa(B, [[1, A, '10.9.0.2']], { n })]);
  const large = [
    routerLsa(A, [[1, C, '10.9.0.1']], { n: 800 }),
    routerLsa(C, [
      [1, A, '10.9.0.2'],
      [1, D, '10.9.0.5'],
    ]),
  ];
  const capture = pcap([
    [0, tagged(1, ipv4(small(5)))],
    [9, tagged(2, ipv4(update(large)))],
  ]);
  for (const contents of [capture, analysisJson(await analyze(capture))]) {
    const largest = await imported(t, contents);
    t.equal(largest.plan.routers.length, 3);
    t.match(
      largest.warnings.join('\n'),
      /Instance 1 \(2 routers, on \S+ vlan 1\) is left out. Take it with --instance 1\./,
    );
    t.equal((await imported(t, contents, { instance: '1' })).plan.routers.length, 2);
    await t.rejects(
      imported(t, contents, { instance: '3' }),
      /holds 2 instances of OSPF, numbered from 1, and no "3"/,
    );
  }
});
