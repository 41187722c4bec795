/** `analyze` against tshark on a million LSAs, and its memory as the file and the database grow. */

import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import {
  ethernet,
  external,
  hello,
  ipv4,
  pcapHeader,
  pcapRecord,
  routerLsa,
  update,
} from '../support/captures.js';

const ROUTERS = 200;
const TARGET = 3;
const ROUNDS = 3;
const HEADER_FIELDS = ['lsa', 'lsa.id', 'advrouter', 'lsa.seqnum', 'lsa.age', 'lsa.chksum'];
/** Each child says what it used as it ends. */
const USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

/**
 * Round after round, every router sends all its LSAs: a router-LSA of 8 links, and externals. One instance in ten
 * is a change, one update in five comes twice, and one in ten is followed by a Hello.
 */
function writeCapture(file, { lsas, database, perUpdate }) {
  const fd = openSync(file, 'w');
  let records = [pcapHeader()];
  let [written, updates, batch] = [0, 0, []];
  for (let index = 0; written < lsas; index++) {
    const [round, place] = [Math.floor(index / database), index % database];
    const each = database / ROUTERS;
    const router = 0x0aff0001 + Math.floor(place / each);
    const metric = 1 + (Math.floor((round + place) / 10) % 1000);
    const links = () =>
      [1, 2, 3, 4, 5, 6, 7, 8].map((k) => [
        1,
        router + k,
        0x0a000000 + 4 * (8 * place + k),
        k === 1 ? metric : 10,
      ]);
    batch.push(
      place % each === 0
        ? routerLsa(router, links(), { n: round + 2 })
        : external(0x14000000 + 256 * place, router, { n: round + 2, metric }),
    );
    if (batch.length < perUpdate) continue;
    const seconds = (1800 * index) / database;
    const record = pcapRecord([seconds, ethernet(ipv4(update(batch)))]);
    for (
      let copies = ++updates % 5 === 0 ? 2 : 1;
      copies > 0 && written < lsas;
      copies--, written += perUpdate
    )
      records.push(record);
    if (updates % 10 === 0) records.push(pcapRecord([seconds, ethernet(ipv4(hello()))]));
    batch = [];
    if (records.length < 5000 && written < lsas) continue;
    writeSync(fd, Buffer.concat(records));
    records = [];
  }
  closeSync(fd);
}

async function ours(file, lsas) {
  const main = join(PACKAGE_ROOT, 'dist/orchestrator/cli/main.js');
  const { stdout, stderr, durationMs } = await execa(
    process.execPath,
    ['--import', USAGE, main, 'analyze', file, '--json'],
    { maxBuffer: 2 ** 30 },
  );
  if (JSON.parse(stdout).lsas.total !== lsas) throw new Error('analyze miscounted');
  return { seconds: durationMs / 1000, megabytes: JSON.parse(stderr.split('\n').at(-1)).maxRSS / 1024 };
}

async function theirs(file, lsas) {
  const fields = HEADER_FIELDS.flatMap((name) => ['-e', `ospf.${name}`]);
  const { stdout, durationMs } = await execa('tshark', ['-n', '-r', file, '-T', 'fields', ...fields], {
    maxBuffer: 2 ** 30,
  });
  if (stdout.match(/0x8[0-9a-f]{7}/g).length !== lsas) throw new Error('tshark counts otherwise');
  return durationMs / 1000;
}

const CASES = [
  { lsas: 1e6, database: 10_000, perUpdate: 20, race: true },
  { lsas: 1e6, database: 10_000, perUpdate: 1, race: true },
  { lsas: 1e6, database: 200_000, perUpdate: 20, race: true },
  { lsas: 1e6, database: 1e6, perUpdate: 20, race: true },
  { lsas: 1e7, database: 10_000, perUpdate: 20, race: false },
];

const folder = mkdtempSync(join(tmpdir(), 'stormlab-bench-'));
const file = join(folder, 'lsas.pcap');
const rows = [];
try {
  for (const each of CASES) {
    const { lsas, database, perUpdate, race } = each;
    writeCapture(file, each);
    const rounds = [];
    while (rounds.length < (race ? ROUNDS : 1))
      rounds.push({ ...(await ours(file, lsas)), tshark: race ? await theirs(file, lsas) : null });
    const [seconds, megabytes, tshark] = ['seconds', 'megabytes', 'tshark'].map(
      (figure) => rounds.map((round) => round[figure]).sort((a, b) => a - b)[rounds.length >> 1],
    );
    rows.push({
      LSAs: lsas,
      database: Math.min(database, Math.round(lsas / 1.2)),
      'per update': perUpdate,
      'file, MB': Math.round(statSync(file).size / 2 ** 20),
      'analyze, s': Number(seconds.toFixed(2)),
      'tshark, s': tshark && Number(tshark.toFixed(1)),
      ratio: tshark && Number((tshark / seconds).toFixed(1)),
      'memory, MB': Math.round(megabytes),
    });
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.table(rows);
const least = Math.min(...rows.flatMap(({ ratio }) => ratio ?? []));
const growth = rows.at(-1)['memory, MB'] / rows[0]['memory, MB'];
console.log(`analyze is at least ${least} times as fast as tshark (target ${TARGET}).`);
console.log(`Ten times the file takes ${growth.toFixed(2)} times the memory.`);
if (least < TARGET || growth > 1.5) process.exitCode = 1;
