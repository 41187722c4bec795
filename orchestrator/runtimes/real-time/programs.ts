import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ROUTER_KINDS, type RouterKind } from '../../model/router-kinds/index.js';

/** The programs that run in containers and namespaces besides the routers, and their entry points. */
const OTHER_PROGRAMS = {
  agent: 'router-image/swarm/agent-main',
  'daemon-code': 'router-image/daemon/main',
  fabric: 'router-image/fabric/main',
  gateway: 'router-image/swarm/gateway-main',
  'pack-guest': 'router-image/peers/pack-guest',
  'line-cards': 'router-image/line-card/main',
  'prove-base': 'router-image/prove-base',
  relay: 'router-image/relay/main',
  'peer-observer': 'router-image/peers/observer/main',
  simulator: 'orchestrator/experiments/series/simulator-main',
  standalone: 'orchestrator/cli/router-image-main',
  'swarm-fabric': 'router-image/swarm/fabric-main',
};

export type ProgramName = keyof typeof OTHER_PROGRAMS | (typeof ROUTER_KINDS)[RouterKind]['program']['name'];

const ENTRY_POINTS = {
  ...OTHER_PROGRAMS,
  ...Object.fromEntries(Object.values(ROUTER_KINDS).map(({ program }) => [program.name, program.entryPoint])),
} as Record<ProgramName, string>;

/** File names and contents. */
export type ProgramFiles = Map<string, Uint8Array>;

/** koffi's binaries for this kind of processor, one for each C library, by their paths in its package. */
export const KOFFI_BUILDS: Record<'glibc' | 'musl', string> = {
  glibc: `linux_${process.arch}/koffi.node`,
  musl: `musl_${process.arch}/koffi.node`,
};

export function koffiBinary(build: string): string {
  const fromKoffi = createRequire(createRequire(import.meta.url).resolve('koffi'));
  return fromKoffi.resolve(`@koromix/koffi-linux-${process.arch}/${build}`);
}

/** The one that this Node can load. */
export function hostKoffi(): string {
  const isMusl = readFileSync('/proc/self/maps', 'utf8').includes('/ld-musl-');
  return koffiBinary(isMusl ? KOFFI_BUILDS.musl : KOFFI_BUILDS.glibc);
}

/** pino loads `assert` for streams that we never open, and that takes a seventh of a router's start. */
const LATE_ASSERT = `module.exports = new Proxy(function () {}, {
  get: (_, key) => require('node:assert')[key],
  apply: (_, self, args) => require('node:assert')(...args),
});`;

async function bundle(name: ProgramName): Promise<Uint8Array> {
  const { build } = await import('esbuild');
  const extension = extname(import.meta.url);
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(`../../../${ENTRY_POINTS[name]}${extension}`, import.meta.url))],
    bundle: true,
    // Bundles name their modules relative to this, and an image's tag is their digest.
    absWorkingDir: fileURLToPath(new URL('../../../', import.meta.url)),
    platform: 'node',
    target: 'node20',
    // Every process holds its own copy of the source, and V8 halves it if it is ASCII.
    minifyWhitespace: true,
    minifySyntax: true,
    legalComments: 'none',
    mainFields: ['module', 'main'],
    // For the simulator, which finds the package's version beside itself in the image.
    define: { 'import.meta.url': '"file:///opt/stormlab/simulator.cjs"' },
    write: false,
    logLevel: 'silent',
    plugins: [
      {
        name: 'koffi-beside-the-bundle',
        setup: (bundler) =>
          bundler.onResolve({ filter: /^koffi$/ }, () => ({ path: './koffi.node', external: true })),
      },
      {
        name: 'assert-on-first-use',
        setup(bundler): void {
          bundler.onResolve({ filter: /^assert$/ }, ({ path }) => ({ path, namespace: 'late' }));
          bundler.onLoad({ filter: /./, namespace: 'late' }, () => ({ contents: LATE_ASSERT }));
        },
      },
    ],
  });
  return outputFiles[0].contents;
}

export const ALL_PROGRAMS = Object.keys(ENTRY_POINTS) as ProgramName[];

/** Both are in dist/, and so are not found when this runs from the source. */
const PREBUILT = new URL('../../../programs/', import.meta.url);
const LAST_COMPILED = new URL('../../../.tsbuildinfo', import.meta.url);

const changedMs = (file: URL): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** What the build has left, unless the source has been compiled since. */
async function current(name: ProgramName): Promise<Uint8Array> {
  const file = new URL(`${name}.cjs`, PREBUILT);
  return changedMs(file) > changedMs(LAST_COMPILED) ? readFileSync(file) : bundle(name);
}

export async function prebuildPrograms(): Promise<void> {
  mkdirSync(PREBUILT, { recursive: true });
  for (const name of ALL_PROGRAMS) writeFileSync(new URL(`${name}.cjs`, PREBUILT), await bundle(name));
}

const bundled = new Map<ProgramName, Promise<Uint8Array>>();

/** Each program as one file. */
export async function programFiles(wanted: ProgramName[], withKoffi: boolean): Promise<ProgramFiles> {
  const names: ProgramName[] = wanted.includes('daemon') ? [...wanted, 'daemon-code'] : wanted;
  for (const name of names) if (!bundled.has(name)) bundled.set(name, current(name));
  const files: ProgramFiles = new Map(
    await Promise.all(
      names.map(async (name) => [`${name}.cjs`, await bundled.get(name)] as [string, Uint8Array]),
    ),
  );
  return withKoffi ? files.set('koffi.node', readFileSync(hostKoffi())) : files;
}
