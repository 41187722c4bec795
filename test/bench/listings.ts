/** What `import` takes for the real mesh and for listings at the limits, beside the smallest listing. */

import { existsSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { formatAddress } from '../../router-image/ospf/address.js';
import { external, routerLsa } from '../support/captures.js';
import { cisco, SLASH_30 } from '../support/listings.js';
import { shared } from '../support/needs.js';

const MESH_SECONDS = 3;
const ROUNDS = 3;

/** A ring in one area, with /24s that do not follow each other. */
function ring(routers, externals) {
  const id = (n) => 0x0aff0001 + ((n + routers) % routers);
  const subnet = (n) => 0x0a000000 + 4 * ((n + routers) % routers);
  const linksOf = (n) => [
    [1, id(n + 1), subnet(n) + 1],
    [3, subnet(n), SLASH_30],
    [1, id(n - 1), subnet(n - 1) + 2],
    [3, subnet(n - 1), SLASH_30],
  ];
  return cisco({
    0: Array.from({ length: routers }, (_, n) => routerLsa(formatAddress(id(n)), linksOf(n))),
    [-1]: Array.from({ length: externals }, (_, n) => external(0x20000000 + 512 * n, id(n))),
  });
}

const folder = mkdtempSync(join(tmpdir(), 'stormlab-bench-'));
const saved = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
const mesh = shared('lsdb/bird-mesh/ospf_state_output_apr_29_2023.txt');
const files = {
  '3 routers': saved('small', ring(3, 0)),
  ...(existsSync(mesh) && { 'the mesh': mesh }),
  '10,000 routers': saved('routers', ring(10_000, 0)),
  '100 routers, 240,000 externals': saved('externals', ring(100, 240_000)),
};
if (!existsSync(mesh)) console.log('There is no ../shared folder, so the mesh is left out.');

const times = new Map(Object.keys(files).map((name) => [name, []]));
try {
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, file] of Object.entries(files)) {
      const argv = [join(PACKAGE_ROOT, 'dist/orchestrator/cli/main.js'), 'import', file];
      const { durationMs } = await execa(process.execPath, argv, { stdout: 'ignore' });
      times.get(name).push(durationMs / 1000);
    }
  }
  const median = (name) => times.get(name).sort((a, b) => a - b)[ROUNDS >> 1];
  for (const [name, file] of Object.entries(files)) {
    const ratio = (median(name) / median('3 routers')).toFixed(1);
    console.log(
      `import, ${name} (${(statSync(file).size / 1e6).toFixed(1)} MB): ${median(name).toFixed(2)} s, ${ratio} times the smallest`,
    );
  }
  if (existsSync(mesh) && median('the mesh') > MESH_SECONDS) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
