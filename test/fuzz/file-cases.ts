/** Seeded damage to our own sample files. A reader may accept it or refuse it, and nothing else. */

import { deepStrictEqual, ok } from 'node:assert';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { InputError } from '../../orchestrator/errors.js';
import { faultsIn } from '../../orchestrator/schema/check.js';
import { parseJson } from '../../orchestrator/files/json.js';
import { explicitTopology } from '../../orchestrator/format/explicit-topology.js';
import { loadScenario, loadScenarioObject } from '../../orchestrator/planner/load.js';
import { Network } from '../../orchestrator/model/network.js';
import { Random } from '../../orchestrator/model/random.js';
import { topologyFile, topologyOfBytes } from '../../orchestrator/topology/topology-file.js';
import { SCENARIO_SAMPLE, topologySample } from '../support/scenario-files.js';

const TOKENS = [
  ...'[]{}()<>"\',;:#&*!|-\\\t\n\r\0 =?.',
  ...[
    '-1',
    '0',
    '1e999',
    '1e-9',
    '1,5',
    '1.200',
    'NaN',
    '__proto__',
    'constructor',
    '&#0;',
    '&#xD800;',
    '\u{1F600}'.repeat(120),
    '\ufeff',
    '<!--',
    '<![CDATA[',
    '/*',
    '<<: ',
    '&a ',
    '*a',
    'node [',
    'edge [',
    'directed 1',
    'Longitude 400',
    'null',
  ],
];
const VALUES = [
  null,
  true,
  false,
  0,
  -1,
  1,
  2,
  3,
  0.5,
  40,
  2 ** 32,
  '',
  'all',
  '*',
  'a',
  'r1',
  'constructor',
  '0s',
  '0.0001ms',
  '366d',
  '0%',
  '100%',
  '1/h',
  '0.0.0.0',
  '0.0.0.0/0',
  '10.0.0.0/30',
  '10.255.0.2',
  [],
  {},
  [[]],
  ['a', 'a'],
  { random: 1 },
  { area: 0 },
];
const KEYS = [
  'for',
  'from',
  'silent',
  'routers',
  'links',
  'prefixes',
  'externals',
  'count',
  'rate',
  'area',
  'routerId',
  'ospf',
  'profile',
  'instant',
  'parallel',
  'subnet',
  'name',
  'graceful',
  'networkType',
];
const GENERATED = [
  { generate: 'ring', routers: 5, chords: [2] },
  { generate: 'grid', rows: 2, columns: 3, wrap: true },
  { generate: 'hub-and-spoke', routers: 5, hubs: 2 },
  { generate: 'clos', spines: 2, leaves: 2, pods: 2, superSpines: 1 },
  { generate: 'barabasi-albert', routers: 6, linksPerRouter: 2 },
  {
    generate: 'waxman',
    routers: 8,
    links: 14,
    maxParallel: 2,
    maxNeighbors: 4,
    maxLinks: 6,
    hubs: { routers: 1, links: 4 },
    map: { width: '3ms', height: '1ms' },
  },
  {
    generate: 'backbone-areas',
    areas: 3,
    routersPerArea: 2,
    addresses: 7,
    backboneLinks: 3,
    maxNeighbors: 2,
  },
  { generate: 'enterprise', areas: 2, routersPerArea: 3, backboneRouters: 1 },
];

const scenarioText = readFileSync(SCENARIO_SAMPLE, 'utf8');
const scenario = parseJson(scenarioText, '').data;
const scenarioTexts = { 'case.json': scenarioText, 'case.yaml': stringify(scenario) };
const topologies = readdirSync(topologySample()).map((name) => [name, readFileSync(topologySample(name))]);

const pick = (random, items) => items[random.below(items.length)];

function damagedBytes(random, original) {
  let bytes = Buffer.from(original);
  for (let left = 1 + random.below(3); left > 0; left--) {
    const [at, other] = [random.below(bytes.length), random.below(bytes.length)];
    const insert = pick(random, [
      Buffer.alloc(0),
      Buffer.from(pick(random, TOKENS)),
      Buffer.from(pick(random, TOKENS)),
      Buffer.from([random.below(256)]),
      bytes.subarray(other, other + random.below(80)),
    ]);
    const removed = pick(random, [0, 0, 1, 1, 2, random.below(30), random.below(bytes.length)]);
    bytes = Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + removed)]);
  }
  return bytes;
}

function slotsIn(data) {
  return typeof data === 'object' && data !== null
    ? Object.keys(data).flatMap((key) => [[data, key], ...slotsIn(data[key])])
    : [];
}

/** Values that are well-formed get past the parser, and often past the schema. */
function damagedData(random, original) {
  const data = structuredClone(original);
  for (let left = 1 + random.below(2); left > 0 && Object.keys(data).length > 0; left--) {
    const slots = slotsIn(data);
    const [parent, own] = pick(random, slots);
    const key = !Array.isArray(parent) && random.below(3) === 0 ? pick(random, KEYS) : own;
    const namesakes = slots.filter((slot) => slot[1] === key).map(([other]) => other[key]);
    const value =
      namesakes.length > 0 && random.below(2) === 0 ? pick(random, namesakes) : pick(random, VALUES);
    if (random.below(6) === 0 && !Array.isArray(parent)) Reflect.deleteProperty(parent, key);
    else parent[key] = structuredClone(value);
  }
  return data;
}

function checkScenario(file) {
  const { plan, resolved } = loadScenario(file);
  const network = new Network(plan);
  plan.actions.forEach(({ atMs, action }, index) => {
    ok(atMs >= (plan.actions[index - 1]?.atMs ?? 0), 'actions are in order');
    ok(
      action.type !== 'command' || network.routers[action.router].up,
      'no command goes to a router that is down',
    );
    network.apply(action);
  });
  const spelt = (each) =>
    JSON.stringify(each, (key, value) =>
      key === 'key' ? '' : Number.isNaN(value) ? ok(false, `${key} is NaN`) : value,
    );
  let again;
  try {
    again = loadScenarioObject(JSON.parse(JSON.stringify(resolved))).plan;
  } catch (cause) {
    throw new Error('the resolved scenario does not load', { cause });
  }
  deepStrictEqual(JSON.parse(spelt(again)), JSON.parse(spelt(plan)));
}

function checkTopology(file, bytes) {
  const { topology } = topologyOfBytes(bytes, topologyFile.read({ file }), () => bytes);
  deepStrictEqual(faultsIn(explicitTopology, JSON.parse(JSON.stringify(topology))), []);
  loadScenarioObject({ topology });
}

function caseOf(kind, random) {
  if (kind === 'topology') {
    const [name, bytes] = pick(random, topologies);
    return { name, bytes: damagedBytes(random, bytes) };
  }
  if (random.below(3) === 0) {
    const [name, text] = pick(random, Object.entries(scenarioTexts));
    return { name, bytes: damagedBytes(random, text) };
  }
  const original = random.below(4) === 0 ? { topology: pick(random, GENERATED) } : scenario;
  return { name: 'case.json', bytes: Buffer.from(JSON.stringify(damagedData(random, original))) };
}

/** Whether the case was accepted. It is left in the folder, so that a failure can be looked at. */
export function tryCase(kind: 'scenario' | 'topology', seed, folder) {
  const { name, bytes } = caseOf(kind, new Random(seed, kind));
  const file = join(folder, name);
  try {
    if (kind === 'topology') checkTopology(file, bytes);
    else {
      writeFileSync(file, bytes);
      checkScenario(file);
    }
    return true;
  } catch (cause) {
    if (cause instanceof InputError && !/undefined|\[object/.test(cause.message)) return false;
    writeFileSync(file, bytes);
    throw new Error(`The ${kind} case with seed ${seed} failed: ${file}`, { cause });
  }
}
