/** FUZZ_SECONDS makes it go on for that long, and FUZZ_SEED makes it different. */

import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { InputError } from '../../../orchestrator/errors.js';
import { analyzeCaptures } from '../../../orchestrator/monitor/analyze.js';
import { analysisPage } from '../../../orchestrator/monitor/output/page.js';
import { analysisJson } from '../../../orchestrator/monitor/output/present.js';
import { analysisText } from '../../../orchestrator/monitor/output/terminal.js';
import { rawTopology } from '../../../orchestrator/monitor/to-scenario.js';
import {
  behind,
  ethernet,
  external,
  filesIn,
  fragments,
  recorded,
  hello,
  ipv4,
  lsa,
  networkLsa,
  pcap,
  pcapng,
  routerLsa,
  sourceOf,
  update,
} from '../../support/captures.js';
import { shared } from '../../support/needs.js';

const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
const length = seconds > 0 ? { numRuns: 1e9, interruptAfterTimeLimit: 1000 * seconds } : { numRuns: 1000 };
t.setTimeout(1000 * (seconds + 600));
const seed = Number(process.env.FUZZ_SEED ?? 1);

const PAGE_CODE = /<script type="module">[^]*?<\/script>/;

const packets = [1, 2, 3, 4, 5, 6].flatMap((n) => [
  hello({ designated: '10.0.0.1', backup: '10.0.0.2' }),
  update([
    routerLsa(
      '1.1.1.1',
      [
        [1, '2.2.2.2', '10.0.1.1'],
        [2, '10.0.0.1', '10.0.0.1', n],
        [3, '10.0.1.0', '255.255.255.252'],
      ],
      { n },
    ),
    networkLsa('10.0.0.1', '1.1.1.1', ['1.1.1.1', '2.2.2.2'], { n }),
    external('20.0.0.0', '1.1.1.1', { n, age: n === 3 ? 3600 : 1 }),
    lsa(3, '30.0.0.0', '1.1.1.1', { kind: 'summary', mask: 0xff000000, metric: n }, { n }),
  ]),
]);
const timed = (datagrams) => datagrams.map((datagram, index) => [index * 900, ethernet(datagram)]);
// With no checksum that holds, the analyser trusts them all, and so mutations reach every part of it.
const unchecked = packets.map((bytes) => Buffer.from(bytes).fill(0xee, 12, 14));
const seeds = [packets, unchecked].flatMap((list) => [
  pcap(timed(list.map((bytes) => ipv4(bytes)))),
  pcapng(timed(list.map((bytes) => ipv4(bytes))), { bigEndian: true, nano: true }),
  pcap(
    timed(list.flatMap((bytes, id) => fragments(behind('0000 0800', ipv4(bytes)), 64, { id, protocol: 47 }))),
  ),
]);
const real = [recorded(), shared('captures')].filter((folder) => existsSync(folder)).flatMap(filesIn);
seeds.push(...real.map((file) => readFileSync(file)));

const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));
const edits = fc.array(fc.tuple(fc.oneof(fc.nat(120), fc.noBias(fc.nat(20_000))), byte), { maxLength: 12 });

function edited(original, list) {
  const bytes = Buffer.from(original);
  for (const [at, value] of list) bytes[at % bytes.length] = value;
  return bytes;
}

const mutant = fc.record({
  file: fc.noBias(fc.oneof(fc.nat(5), fc.nat(seeds.length - 1))),
  inside: edits,
  zipped: fc.option(edits, { freq: 2 }),
  cut: fc.option(fc.noBias(fc.nat(10_000)), { freq: 2 }),
  chunkBytes: fc.constantFrom(61, 1000, 65_536),
  draw: fc.noBias(fc.nat(49)),
});

t.test(
  'a damaged capture gives an analysis whose counts add up, or an error for people',
  { timeout: 1000 * (seconds + 600) },
  async (t) => {
    const outcomes = { analysed: 0, refused: 0 };
    const property = fc.asyncProperty(mutant, async ({ file, inside, zipped, cut, chunkBytes, draw }) => {
      const plain = edited(seeds[file], inside);
      const bytes = (zipped ? edited(gzipSync(plain), zipped.slice(0, 1)) : plain).subarray(
        0,
        cut ?? undefined,
      );
      const analysis = await analyzeCaptures([sourceOf(bytes, 'mutant', chunkBytes)]).catch((error) => {
        if (!(error instanceof InputError)) throw error;
      });
      outcomes[analysis ? 'analysed' : 'refused']++;
      if (!analysis) return;
      const { lsas, routers, areas } = analysis;
      const sum = (counts) => counts.reduce((total, count) => total + count, 0);
      const binned = areas.flatMap(({ timeline }) =>
        Object.values(timeline).flatMap((scope) => Object.values(scope).flat()),
      );
      for (const counts of [
        routers.map((each) => each.lsas.total),
        areas.map((each) => each.lsas.total),
        binned,
      ]) {
        assert.equal(sum(counts), lsas.total - lsas.invalid);
      }
      assert.equal(
        sum(analysis.vantages.flatMap(({ duplicates }) => Object.values(duplicates))),
        lsas.duplicate,
      );
      assert.equal(sum(analysis.skippedFrames.map(({ frames }) => frames)), analysis.frames.skipped);
      assert.deepEqual(JSON.parse(analysisJson(analysis)), analysis);
      assert.doesNotMatch(
        analysisText(analysis) + (draw === 0 ? analysisPage(analysis).replace(PAGE_CODE, '') : ''),
        /NaN|undefined|Infinity/,
      );
      rawTopology(analysis.topology);
    });
    await t.resolves(fc.assert(property, { seed, ...length, includeErrorInReport: true }));
    t.ok(outcomes.analysed > outcomes.refused && outcomes.refused > 0, JSON.stringify(outcomes));
  },
);
