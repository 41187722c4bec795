/** Boots the Debian 13 root with systemd and cgroup v2 under user-mode Linux, and runs commands in it. */

import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { inChroot } from './chroot.js';
import { buildOnce, CACHE, debianRoot } from './root.js';

export interface JobOptions {
  /** `member` is in the group "docker", and `plain` is in none. Each command gets a login session. */
  user?: 'root' | 'member' | 'plain';
  /** Prints the output as it comes, and does not keep it. */
  live?: boolean;
}

export interface JobResult {
  exitCode: number;
  stdout: string;
  stderr: string;
}

export interface Guest {
  /** Runs a bash script in the user's home folder. */
  run(script: string, options?: JobOptions): Promise<JobResult>;
  stop(): Promise<void>;
}

export const quote = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

/** The root as a disk, since the engines need a real file system under their layers. */
export async function guestDisk(): Promise<string> {
  const root = await debianRoot();
  const disk = `${root}.ext4`;
  if (!existsSync(disk))
    await buildOnce(disk, [
      'mke2fs',
      '-q',
      '-t',
      'ext4',
      '-O',
      '^has_journal',
      '-d',
      root,
      `${disk}.partial`,
      '8G',
    ]);
  return disk;
}

/** User-mode Linux switches between host processes at every system call, which is far quicker on one core. */
function oneCore(): string {
  const allowed = /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? '0';
  return allowed.split(/[,-]/).at(-1) ?? '0';
}

/** The guest's writes to its disk go to a file in the chroot's own /tmp, and so end with it. */
const kernelCommand = (disk: string, exchange: string): string[] => [
  ...['env', 'TMPDIR=/dev/shm', 'taskset', '-c', oneCore(), 'setsid', '--wait', 'linux.uml'],
  ...[
    'mem=3G',
    `ubd0=/tmp/writes.cow,${disk}`,
    'root=/dev/ubda',
    'rootflags=noinit_itable',
    'rw',
    'uml_dir=/tmp',
  ],
  // This kernel panics when a process forks with an io_uring mapped, as Node's does.
  'sysctl.kernel.io_uring_disabled=2',
  ...['quiet', 'console=tty0', 'con=null', 'ssl=null', 'con0=null,fd:2', 'con7=fd:0,fd:1'],
  ...[
    'init=/bin/sh',
    '--',
    '-c',
    `"mount -t hostfs -o hostfs=${exchange} none /mnt && exec sh /mnt/guest-init.sh"`,
  ],
];

/**
 * The guest has no network, and starts from the same disk each time. It sees each folder of the host that
 * `shared` maps to a place in the guest. Docker and Podman start when their sockets are first used.
 */
export async function bootGuest(shared: Record<string, string> = {}): Promise<Guest> {
  const disk = await guestDisk();
  const exchange = mkdtempSync(join(tmpdir(), 'stormlab-guest-'));
  const removeExchange = (): void => rmSync(exchange, { recursive: true, force: true });
  process.once('exit', removeExchange);
  for (const name of ['guest-init.sh', 'guest-jobs.sh'])
    copyFileSync(join(PACKAGE_ROOT, 'scripts/platforms', name), join(exchange, name));
  const [file, args] = await inChroot(kernelCommand(disk, exchange), [
    CACHE,
    exchange,
    ...Object.keys(shared),
  ]);
  const kernel = execa(file, args, { reject: false, killSignal: 'SIGKILL', buffer: { stdout: false } });
  kernel.stdin.on('error', () => undefined);

  const waiting = new Map<string, (exitCode: number) => void>();
  createInterface({ input: kernel.stdout }).on('line', (line) => {
    const [, text = line, job, exitCode] = /^(.*)@ended (\w+) (\d+)$/.exec(line) ?? [];
    if (!waiting.has('boot') && (text || !job)) console.log(text);
    if (job) waiting.get(job)?.(Number(exitCode));
  });
  const endOf = (job: string): Promise<number> =>
    new Promise<number>((resolve, reject) => {
      waiting.set(job, resolve);
      void kernel.then(({ stderr }) => reject(new Error(`The guest has ended:\n${stderr.slice(-3000)}`)));
    }).finally(() => waiting.delete(job));

  let jobs = 0;
  async function run(script: string, { user = 'root', live = false }: JobOptions = {}): Promise<JobResult> {
    const job = String(++jobs);
    const output = live ? '>&3 2>&3' : `>/mnt/${job}.out 2>/mnt/${job}.err`;
    const login = `runuser --login ${user} --command ${quote(script)} ${output} 3>&-\n`;
    writeFileSync(join(exchange, `${job}.job`), login);
    kernel.stdin.write(`${job}\n`);
    const exitCode = await endOf(job);
    const read = (kind: string): string =>
      live ? '' : readFileSync(join(exchange, `${job}.${kind}`), 'utf8');
    return { exitCode, stdout: read('out'), stderr: read('err') };
  }

  async function stop(): Promise<void> {
    kernel.kill();
    await kernel;
    removeExchange();
  }

  try {
    await endOf('boot');
    for (const [from, to] of Object.entries(shared)) {
      const { exitCode, stderr } = await run(
        `mount --mkdir -t hostfs -o hostfs=${quote(from)} none ${quote(to)}`,
      );
      if (exitCode !== 0) throw new Error(`The guest cannot mount ${from}: ${stderr}`);
    }
  } catch (error) {
    await stop();
    throw error;
  }
  return { run, stop };
}
