/** FUZZ_SECONDS makes it go on for that long, and FUZZ_SEED makes it different. */

import fc from 'fast-check';
import t from 'tap';
import { InputError } from '../../orchestrator/errors.js';
import { shownText } from '../../orchestrator/monitor/listings/terminal-log.js';
import { topologyOfListings } from '../../orchestrator/monitor/listings/topology.js';
import { rawTopology } from '../../orchestrator/monitor/to-scenario.js';
import { anonymizedScenario, scenarioAround } from '../../orchestrator/planner/import-topology.js';
import { cisco, database, ietf, junos, nokia, sample } from '../support/listings.js';

const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
const length = seconds > 0 ? { numRuns: 1e9, interruptAfterTimeLimit: 1000 * seconds } : { numRuns: 200 };
t.setTimeout(1000 * (seconds + 600));

const texts = [
  ...[cisco, junos, nokia, ietf].map((print) => print(database())),
  ...['frr.txt', 'frr-json.txt', 'bird.txt'].map(sample),
];
const VALUES = [
  '0',
  '1',
  '31',
  '32',
  '65535',
  '65536',
  '4294967296',
  '-1',
  '',
  'null',
  '{}',
  '[[]]',
  '"x"',
  '__proto__',
  '\b',
  '\x1b[',
];
const ADDRESSES = [
  '0.0.0.0',
  '0.0.0.1',
  '127.0.0.1',
  '224.0.0.5',
  '255.255.255.255',
  '255.255.255.254',
  '255.0.255.0',
  '10.8.0.0',
  '10.8.0.255',
];

function replaceOne(text, pattern, at, by) {
  const found = [...text.matchAll(pattern)];
  if (found.length === 0) return text;
  const { index, 0: old } = found[at % found.length];
  return (
    text.slice(0, index) +
    by(
      old,
      found.map(([each]) => each),
    ) +
    text.slice(index + old.length)
  );
}

const QUAD = /\d+\.\d+\.\d+\.\d+/g;
const DAMAGES = [
  (text, at, pick) => replaceOne(text, QUAD, at, (_, all) => all[pick % all.length]),
  (text, at, pick) => replaceOne(text, QUAD, at, () => ADDRESSES[pick % ADDRESSES.length]),
  (text, at, pick) =>
    replaceOne(
      text,
      QUAD,
      at,
      (old) => (text = text.replaceAll(old, ADDRESSES[pick % ADDRESSES.length])) && old,
    ) && text,
  (text, at, pick) =>
    replaceOne(text, /(?<![\w.])\d+(?![\w.])|"[^"\n]*"(?!:)/g, at, () => VALUES[pick % VALUES.length]),
  (text, at, pick) => replaceOne(text, /[\da-f]{2}/g, at, () => (pick % 256).toString(16).padStart(2, '0')),
  (text, at) => replaceOne(text, /.*\n/g, at, () => ''),
  (text, at, pick) => replaceOne(text, /.*\n/g, at, (old, all) => old + all[pick % all.length]),
  (text, at) => text.slice(0, text.length - ((at % (text.length + 1)) >> 2)),
];

const large = fc.noBias(fc.nat(1e6));
const damaged = fc
  .tuple(
    fc.nat(texts.length - 1),
    fc.array(fc.tuple(fc.nat(DAMAGES.length - 1), large, large), { minLength: 1, maxLength: 4 }),
  )
  .map(([index, steps]) =>
    steps.reduce((text, [kind, at, pick]) => DAMAGES[kind](text, at, pick), texts[index]),
  );

t.test('damaged listings are refused by their readers, or give a sound scenario', async (t) => {
  const counts = { accepted: 0, refused: 0 };
  const tryFiles = (contents) => {
    let seen;
    try {
      const files = contents.map((text) => ({
        file: 'listing',
        text: shownText(Buffer.from(text), 'listing'),
      }));
      ({ seen } = topologyOfListings(files, undefined));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return void counts.refused++;
    }
    anonymizedScenario(scenarioAround('listing', rawTopology(seen).topology, []).scenario);
    counts.accepted++;
  };
  fc.assert(fc.property(fc.array(damaged, { minLength: 1, maxLength: 2 }), tryFiles), {
    ...length,
    seed: Number(process.env.FUZZ_SEED ?? 1),
    endOnFailure: true,
  });
  t.ok(counts.accepted > counts.refused / 2 && counts.refused > counts.accepted / 20, JSON.stringify(counts));
});
