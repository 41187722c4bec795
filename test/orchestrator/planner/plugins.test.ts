import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { load, run, sweep } from '../../../orchestrator/index.js';
import { COUNTING, EXAMPLE_PLUGIN, pluginWith, THROWING } from '../../support/plugins.js';
import { stormlab } from '../../support/real-time.js';
import { folderWith, refusalOf, savedOtherwise } from '../../support/scenario-files.js';

const trust = { trust: true };
const line = (ospf = { mine: true }, plugins = ['mine.ts']) => ({
  runtime: 'sim',
  plugins,
  topology: { generate: 'line', routers: 3 },
  defaults: { router: { ospf } },
  events: [{ at: '2s', type: 'inject-externals', routers: ['r1'], count: 10 }],
});
const labWith = (t, source, scenario = line(), more = {}) =>
  folderWith(t, { 'mine.ts': source, 's.json': scenario, ...more });

t.test('without trust, no command loads any of it', async (t) => {
  const at = labWith(t, `console.log('it ran');\n${COUNTING}`, line(), {
    'plain.json': line({}, []),
    'child.json': { extend: 's.json' },
  });
  const commands = [
    ['run', 's.json'],
    ['run', 'child.json'],
    ['run', 'plain.json', '--set', 'plugins=["mine.ts"]'],
    ['validate', 's.json'],
    ['sweep', 'plain.json', '--vary', 'plugins=[],["mine.ts"]'],
    ['threshold', 's.json', '--search', 'events.0.count=1..9'],
    ['up', 's.json'],
    ['analyze', 'none.pcap', '--scenario', 's.json'],
  ];
  for (const command of commands) {
    const { exitCode, all } = await stormlab(command, { cwd: at(), all: true });
    t.match(
      { exitCode, all, ran: all.includes('it ran') },
      { exitCode: 2, all: /plugins: .*--trust/, ran: false },
      command.join(' '),
    );
  }
  t.match(
    refusalOf(() => load(at('s.json'))),
    /^s\.json:3:14 {2}plugins: a plug-in is code/,
  );
  t.notOk(existsSync(at('runs')));
});

t.test('a plug-in that does what one of ours does gives the same run', async (t) => {
  const backoff = pluginWith(
    'retransmitWaitMs: (_, stage, waitMs) => Math.min(waitMs * 2 ** stage, 40_000),',
  );
  const lossy = (ospf) => ({
    ...line(ospf),
    events: [...line().events, { at: '1s', type: 'link-change', links: 'all', loss: '45%', for: '30s' }],
  });
  const at = labWith(t, backoff, lossy({ mine: true }), {
    'ours.json': lossy({ retransmitBackoff: true }),
    'off.json': lossy({}),
  });
  const [mine, ours, off] = await Promise.all(
    ['s', 'ours', 'off'].map((name) => run(at(`${name}.json`), trust)),
  );
  t.same(mine.timeline, ours.timeline);
  t.notSame(mine.timeline, off.timeline);
});

t.test('its keys are checked, and may differ by router, link and event', async (t) => {
  const settings =
    "settings: { gapMs: { type: 'duration', default: '1s', max: '5s', help: 'A gap.' } }, error: ({ gapMs }) => gapMs === 3000 && 'not three.',";
  const at = labWith(
    t,
    pluginWith(
      "lsaReceived(lsa, from) { if (lsa.type === 5 && router.settingOn(from.iface)) router.count('seen'); },",
      settings,
    ),
    line({}),
  );
  const refusal = (set) =>
    refusalOf(() => load(at('s.json'), { ...trust, sets: [`defaults.router.ospf.${set}`] }));
  t.match(refusal('mien=true'), 'Did you mean "mine"?');
  t.match(refusal('mine.gap=6s'), 'found "6s", but this takes a time with its unit, from "0s" to "5s"');
  t.match(refusal('mine.gap=3s'), 'ospf.mine: not three.');
  const seen = async (...sets) => (await run(at('s.json'), { ...trust, sets })).result.counters['mine:seen'];
  t.equal(await seen(), undefined);
  t.equal(await seen('defaults.router.ospf.mine=true'), 20, 'ten externals at each of two routers');
  t.equal(await seen('overrides=[{"links":["r2-r3"],"ospf":{"mine":true}}]'), 10);
  const later = { at: '1s', type: 'router-change', routers: ['r2'], ospf: { mine: true } };
  t.equal(await seen(`events=${JSON.stringify([later, ...line().events])}`), 10);
  const peer = 'overrides=[{"routers":["r1"],"kind":"frr","ospf":{"mine":true}}]';
  t.match(
    refusalOf(() => load(at('s.json'), { ...trust, sets: [peer, 'runtime=netns'] })),
    'FRR has no setting for "mine"',
  );
});

t.test('validate documents them', async (t) => {
  const { stdout } = await stormlab(['validate', '--trust', '--json', join(EXAMPLE_PLUGIN, 'scenario.json')]);
  const [{ keys, counters }] = JSON.parse(stdout)[0].plugins;
  t.match(keys[2], {
    key: 'backlogGrace.step',
    takes: /from "10ms" to "1h"/,
    default: '1s',
    help: 'How much more, each time.',
  });
  t.same(Object.keys(counters), ['backlogGrace:extended']);
});

t.test('a run folder repeats its run without the original, and whatever that imported', async (t) => {
  const importing = `import { type } from './parts/type.js';\n${COUNTING.replace('=== 5', '=== type')}`;
  for (const source of [COUNTING, importing]) {
    const at = labWith(t, source.replace("console.log('a word');", ''), line(), {
      'parts/type.ts': 'export const type: number = 5;',
      'out/plugins/notes.txt': 'mine',
    });
    const { result } = await run(at('s.json'), { ...trust, out: at('out') });
    const [{ copy, digest }] = result.plugins;
    t.equal(
      digest,
      createHash('sha256')
        .update(readFileSync(at(`out/${copy}`)))
        .digest('hex'),
    );
    for (const file of ['mine.ts', 'parts/type.ts']) writeFileSync(at(file), 'broken (');
    const again = await run(at('out/scenario.json'), { ...trust, out: at('out'), force: true });
    t.match(again.result, {
      metrics: result.metrics,
      counters: { 'mine:seen': 20 },
      plugins: [{ digest, copy }],
    });
    t.equal(readdirSync(at('out/plugins')).length, 2, "the user's own file there stays");
  }
});

t.test('a sweep takes up only runs of the same code', async (t) => {
  const at = labWith(t, pluginWith(''));
  const folders = async () => {
    const { result } = await sweep(at('s.json'), {
      ...trust,
      vary: { 'defaults.router.ospf.mine': [true] },
      out: at('out'),
    });
    return result.runs.map(({ folder }) => folder);
  };
  const first = await folders();
  t.same(await folders(), first);
  writeFileSync(at('mine.ts'), pluginWith('busy: () => false,'));
  t.notSame(await folders(), first);
});

t.test('routers share no state, and files are read as people save them', async (t) => {
  const once = `let isFirst = true; // é\n${pluginWith("configured() { if (isFirst) router.count('seen'); isFirst = false; },")}`;
  for (const [how, bytes] of Object.entries(savedOtherwise(once)))
    t.equal((await run(labWith(t, bytes)('s.json'), trust)).result.status, 'passed', how);
  const marking = once
    .replace('configured()', 'lsaReceived(lsa)')
    .replace('(isFirst)', '(isFirst && lsa.type === 5)')
    .replace('isFirst = false', 'isFirst &&= lsa.type !== 5');
  t.equal((await run(labWith(t, marking)('s.json'), trust)).result.counters['mine:seen'], 2);
  const common = "module.exports = [{ key: 'mine', help: 'CommonJS.', create: () => ({}) }];";
  t.ok(load(folderWith(t, { 'a.cjs': common, 's.json': line(undefined, ['a.cjs']) })('s.json'), trust));
});

t.test('one that throws ends the run with its file, line, router and time', async (t) => {
  const at = labWith(t, THROWING);
  const { exitCode, stderr, stdout } = await stormlab(['run', 's.json', '--trust', '--json'], { cwd: at() });
  t.equal(exitCode, 2);
  t.match(stderr, /mine\.ts:6 {2}the plug-in failed in router "r2" at 2(\.0\d+)? s: no externals here/);
  t.match(JSON.parse(stdout), { status: 'error', pluginFailure: { file: 'mine.ts', line: 6, router: 'r2' } });
});

t.test('so does any other misuse', async (t) => {
  const misuses = {
    "lsaAdded() { throw 'a string'; },": 'a string',
    'floodsTo() {},': 'floodsTo returned undefined, but it must return true or false',
    'gate: () => ({ opensAtMs: () => NaN }),': 'opensAtMs returned NaN',
    'floodClass: () => 4,': 'a whole number from 0 to 3',
    'async lsaAdded() { throw new Error(); },': 'returned a promise',
    'floodTo() { return true; },': 'there is no hook named "floodTo"',
    "configured() { router.count('other'); },": '"other" is not among',
    'configured() { router.timer(() => null.x).after(1); },': 'null',
    'configured() { router.timer(() => 0).after(undefined); },': 'A timer takes milliseconds',
    'configured() { Math.random(); },': 'Use router.random',
    'configured() { setTimeout(() => 0); },': 'Use router.timer',
  };
  for (const [hook, message] of Object.entries(misuses)) {
    const { result } = await run(labWith(t, pluginWith(hook))('s.json'), trust);
    t.match(
      result,
      { status: 'error', pluginFailure: { file: 'mine.ts', line: 6, seconds: null, message } },
      hook,
    );
  }
});

t.test('a file that is no sound plug-in is refused, with its place', async (t) => {
  const faults = [
    ['export default (', /^mine\.ts:1:17 {2}Unexpected end/],
    ['\nnull.x;', /^mine\.ts:2 {2}Cannot read/],
    ["import 'node:fs';", /^mine\.ts:1:8 .*none of Node's modules/],
    ['export const a = 1;', /default export must be/],
    [pluginWith('').replace("'mine'", "'lsaGap'"), /plugins\[0\]: .*"lsaGap", which stormlab has already/],
    [pluginWith('').replace("'mine'", "'constructor'"), /key: "constructor" is not/],
    [pluginWith('', 'setings: {},'), /Did you mean "settings"/],
    [pluginWith('', "needs: ['lsaGaps'],"), /no mechanism\. Did you mean "lsaGap"/],
    [
      pluginWith('', "value: { type: 'integer', min: 1, max: 2, default: 3, help: 'A.' },"),
      /value\.default: found 3/,
    ],
    [
      pluginWith('', "settings: { a: { type: 'duration', help: 'A.' } },"),
      /settings\.a: "default" is missing/,
    ],
    [pluginWith('', "error() { throw new Error('unsure'); },"), /mine\.ts:4 {2}unsure/],
    [`// ${'x'.repeat(2 ** 20)}`, /plugins\[0\]: cannot use .*1 MiB/],
  ];
  for (const [source, message] of faults)
    t.match(
      refusalOf(() => load(labWith(t, source)('s.json'), trust)),
      message,
    );
  const listing = (plugins) =>
    refusalOf(() => load(labWith(t, COUNTING, line({}, plugins))('s.json'), trust));
  t.match(listing(['gone.ts']), /s\.json:4:5 {2}plugins\[0\]: cannot use/);
  t.match(listing(['s.json']), /name ends in one of/);
  t.match(listing(['mine.ts', './mine.ts']), /plugins\[1\]: .*has already/);
  t.match(listing('mine.ts'), /takes a list of up to 16 paths/);
});
