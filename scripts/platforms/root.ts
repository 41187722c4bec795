/** Builds the Debian 13 root that the platform tests use, and keeps it between runs. */

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { MachineError } from '../../orchestrator/errors.js';

export const SUITE = 'trixie';
const PACKAGES = [
  'systemd systemd-sysv dbus dbus-user-session libpam-systemd login kmod procps e2fsprogs',
  'docker.io docker-cli podman crun netavark aardvark-dns catatonit iptables nftables',
  'uidmap passt slirp4netns fuse-overlayfs rootlesskit',
  'frr bird3 tshark nodejs npm iproute2 iputils-ping ca-certificates user-mode-linux',
].flatMap((line) => line.split(' '));
const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';
const KEEP_UNUSED_MS = 7 * 24 * 3600 * 1000;

export const CACHE =
  process.env.STORMLAB_PLATFORMS_CACHE ??
  join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'stormlab-platforms');

const recipe = createHash('sha256').update([SUITE, process.arch, ...PACKAGES].join(' '));
const ROOT = join(CACHE, `root-${recipe.digest('hex').slice(0, 12)}`);

/**
 * $1 is the file or folder to build, and the rest is the command that builds $1.partial, which gets its name when whole.
 * A second builder waits for the lock, and then finds the work done.
 */
const BUILD_ONCE = `set -e; built=$1; shift
  [ -e "$built" ] && exit
  trap 'rm -rf --one-file-system "$built.partial"' EXIT; trap 'exit 130' INT TERM HUP
  rm -rf --one-file-system "$built.partial"
  unshare --mount --pid --fork --kill-child --mount-proc "$@"
  mv "$built.partial" "$built"`;

export async function buildOnce(path: string, command: string[]): Promise<void> {
  mkdirSync(CACHE, { recursive: true });
  const { failed, all } = await execa(
    'flock',
    [join(CACHE, 'lock'), 'sh', '-c', BUILD_ONCE, 'sh', path, ...command],
    { all: true, stdin: 'ignore', reject: false },
  );
  if (failed) throw new MachineError(`Could not build ${path}:\n${all.slice(-3000)}`);
}

/** The Debian mirror in the host's apt settings. Where there is none, as on Ubuntu, mmdebstrap has a default. */
async function mirrors(): Promise<string[]> {
  if (process.env.DEBIAN_MIRROR) return [process.env.DEBIAN_MIRROR];
  const { stdout } = await execa('apt-get', ['indextargets', '--format', '$(REPO_URI)', 'Label: Debian']);
  return stdout.split('\n').filter(Boolean).slice(0, 1);
}

async function proxyOptions(): Promise<string[]> {
  const { stdout } = await execa('apt-config', ['dump']);
  const settings = stdout.split('\n').filter((line) => /^Acquire::https?::Proxy/i.test(line));
  return settings.map((line) => `--aptopt=${line}`);
}

/** Another checkout may use the root of another package list, so a root stays until it has lain unused. */
function removeUnusedRoots(): void {
  for (const name of readdirSync(CACHE).filter((each) => /^root-\w+$/.test(each))) {
    const root = join(CACHE, name);
    if (Date.now() - statSync(root).mtimeMs < KEEP_UNUSED_MS) continue;
    // Renamed first, so that an interrupt cannot leave half a root under a name that is trusted.
    rmSync(`${root}.ext4`, { force: true });
    renameSync(root, `${root}.partial`);
    rmSync(`${root}.partial`, { recursive: true });
  }
}

/** Installs Debian 13 with these packages at `path`, unless that is there. `options` are mmdebstrap's. */
export async function bootstrap(path: string, packages: string[], options: string[]): Promise<void> {
  if (existsSync(path)) return;
  if ((await execa('mmdebstrap', ['--version'], { reject: false })).failed || !existsSync(KEYRING))
    throw new MachineError('To build a Debian 13 root, install mmdebstrap and debian-archive-keyring.');
  console.error(`Building a Debian 13 root in ${path}. It takes some minutes, once.`);
  await buildOnce(path, [
    'mmdebstrap',
    '--mode=root',
    ...options,
    `--keyring=${KEYRING}`,
    `--include=${packages.join(',')}`,
    '--aptopt=Acquire::Retries "3"',
    ...(await proxyOptions()),
    '--dpkgopt=force-unsafe-io',
    '--dpkgopt=path-exclude=/usr/share/man/*',
    '--dpkgopt=path-exclude=/usr/share/locale/*',
    SUITE,
    `${path}.partial`,
    ...(await mirrors()),
  ]);
}

/** The folder of the root, which is built first if it is not there. Nothing may write to it. */
export async function debianRoot(): Promise<string> {
  if (process.getuid?.() !== 0) throw new MachineError('Only root can build and enter the Debian 13 root.');
  await bootstrap(ROOT, PACKAGES, ['--variant=apt', '--format=directory']);
  utimesSync(ROOT, new Date(), new Date());
  removeUnusedRoots();
  return ROOT;
}
