import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { MachineError } from '../../errors.js';
import type { Plan } from '../../model/plan.js';
import { reports } from '../../model/router-kinds/index.js';
import { startLocalReaper } from '../leftovers/reaper.js';
import { removeLocal } from '../leftovers/local.js';
import { newName, scratchFolder } from '../leftovers/names.js';
import { confirmCpuLimit } from '../real-time/cpu-quota.js';
import { findProgram, isRoot, systemPath } from '../real-time/host-programs.js';
import { programFiles } from '../real-time/programs.js';
import type { ProgramFiles } from '../real-time/programs.js';
import { commandOf, memoryLimitOf, routerProgram } from '../real-time/router-kinds.js';
import { exitPhrase } from '../real-time/backend.js';
import type { ProcessListener, Backend, LabProcess } from '../real-time/backend.js';
import type { RealTimeOptions } from '../real-time/start.js';
import type { CommandResult } from '../runtime.js';
import { RouterCgroups } from './cgroups.js';
import type { Controller } from './cgroups.js';

/** Joins the cgroups named before `--`, then becomes the command after it. */
const JOIN_CGROUPS = 'while [ "$1" != -- ]; do echo $$ > "$1" || exit 125; shift; done; shift; exec "$@"';

/** Without root, the fabric makes a user namespace, in which it and the routers count as root. */
export const unshareFlags = (): string[] => (isRoot() ? ['--net'] : ['--user', '--map-root-user', '--net']);

function neededControllers({ routers, actions }: Plan): Controller[] {
  const limits = [...routers, ...actions.map(({ action }) => action)].flatMap((each) =>
    'limits' in each ? [each.limits] : [],
  );
  const cpu: Controller[] = limits.some((limit) => limit.cpu !== null) ? ['cpu'] : [];
  return routers.some(({ memoryBytes }) => memoryBytes !== null) ? [...cpu, 'memory'] : cpu;
}

const unenforced = (controller: Controller): string =>
  `"${controller}" limits are not enforced: this user may not make cgroups with the ${controller} controller. ` +
  'Run as root, under `systemd-run --user --scope`, or in the docker runtime.';

class NetnsBackend implements Backend {
  readonly environment: Backend['environment'] = { rootless: !isRoot() };
  readonly warnings: string[] = [];
  readonly concurrency = 8;
  private readonly name = newName();
  private readonly folder = scratchFolder(this.name);
  private readonly cancelReaper = startLocalReaper(this.name);
  private readonly children = new Map<ChildProcess, Promise<unknown>>();
  private readonly pids: number[] = [];
  private cgroups = new RouterCgroups(this.name, []);
  private fabricPid = 0;
  private compiled: Promise<unknown> | null = null;

  constructor(private readonly plan: Plan) {}

  open(files: ProgramFiles, open: boolean): void {
    mkdirSync(this.folder, { mode: 0o700 });
    for (const [name, contents] of files) writeFileSync(join(this.folder, name), contents);
    if (files.has('daemon.cjs')) {
      const args = [...commandOf(routerProgram('stormlab'), this.folder), '--compile'];
      // If compiling fails, the routers start from their source.
      this.compiled = execa(process.execPath, args, { extendEnv: false, env: {}, reject: false });
    }
    const needed = neededControllers(this.plan);
    this.cgroups = new RouterCgroups(this.name, open ? [...new Set([...needed, 'cpu' as const])] : needed);
    this.warnings.push(...needed.filter((each) => !this.cgroups.has(each)).map(unenforced));
    this.environment.cgroup = this.cgroups.version;
  }

  async startFabric(listener: ProcessListener): Promise<LabProcess> {
    const command = ['unshare', ...unshareFlags(), process.execPath, join(this.folder, 'fabric.cjs')];
    const fabric = await this.launch(command, listener, () => false);
    this.fabricPid = fabric.pid;
    return fabric;
  }

  async startRouter(router: number, listener: ProcessListener): Promise<LabProcess> {
    const { kind } = this.plan.routers[router];
    await this.compiled;
    const cgroups = this.cgroups.create(router, memoryLimitOf(this.plan.routers[router]));
    const command = [
      ...(cgroups.length > 0 ? ['sh', '-c', JOIN_CGROUPS, 'sh', ...cgroups, '--'] : []),
      ...(isRoot() ? [] : ['nsenter', `--target=${this.fabricPid}`, '--user', '--preserve-credentials']),
      ...['unshare', '--net', process.execPath, ...commandOf(routerProgram(kind), this.folder)],
    ];
    const started = await this.launch(command, listener, () => this.cgroups.ranOutOfMemory(router));
    this.pids[router] = started.pid;
    return started;
  }

  async limitCpu(router: number, share: number | null): Promise<void> {
    if (this.cgroups.has('cpu'))
      confirmCpuLimit(this.plan.routers[router].name, share, this.cgroups.limitCpu(router, share));
    else if (!this.warnings.includes(unenforced('cpu'))) this.warnings.push(unenforced('cpu'));
  }

  execTarget(router: number): { prefix: string[] } {
    const user = isRoot() ? [] : ['--user', '--preserve-credentials'];
    // A peer's client finds it through folders that only it has.
    const mount = routerProgram(this.plan.routers[router].kind).writableFolders ? ['--mount'] : [];
    return {
      prefix: [
        findProgram('nsenter') ?? 'nsenter',
        `--target=${this.pids[router]}`,
        ...user,
        ...mount,
        '--net',
        '--',
      ],
    };
  }

  async exec(router: number, argv: string[]): Promise<CommandResult> {
    const [program, ...rest] = [...this.execTarget(router).prefix, ...argv];
    const options = {
      env: { PATH: systemPath() },
      reject: false,
      stdin: 'ignore',
      stripFinalNewline: false,
    } as const;
    const { exitCode, signal, stdout, stderr } = await execa(program, rest, options);
    return { exitCode: exitCode ?? 128 + (signal ? constants.signals[signal] : 0), stdout, stderr };
  }

  async close(): Promise<void> {
    const exits = [...this.children.values()];
    // Each leads a process group, which holds whatever it has started in turn.
    for (const { pid } of this.children.keys()) killGroup(pid as number);
    await Promise.all([...exits, this.compiled]);
    await removeLocal(this.name);
    this.cancelReaper();
  }

  /** Detached, so that Ctrl-C reaches the orchestrator alone, which then ends things in order. */
  private async launch(
    command: string[],
    listener: ProcessListener,
    outOfMemory: () => boolean,
  ): Promise<LabProcess> {
    const child = spawn(command[0], command.slice(1), {
      cwd: '/',
      detached: true,
      env: { PATH: systemPath() },
    });
    await new Promise((resolve, reject) => {
      child
        .on('spawn', resolve)
        .on('error', (error) => reject(new MachineError(`Could not start a process: ${error.message}`)));
    });
    child.stdout.on('data', listener.output);
    child.stderr.on('data', listener.log);
    // A write fails if the process has died, and its exit is reported separately.
    child.stdin.on('error', () => undefined);
    child.on('exit', () => killGroup(child.pid as number));
    const closed = new Promise<void>((resolve) => {
      child.on('close', (code, signal) => {
        this.children.delete(child);
        listener.ended(exitPhrase(code, signal, outOfMemory()));
        resolve();
      });
    });
    this.children.set(child, closed);
    return { pid: child.pid as number, write: (bytes) => child.stdin.write(bytes) };
  }
}

function killGroup(leader: number): void {
  try {
    process.kill(-leader, 'SIGKILL');
  } catch {
    // It has gone already.
  }
}

export async function openNetnsBackend(plan: Plan, options: RealTimeOptions): Promise<Backend> {
  const kinds = [...new Set(plan.routers.map((router) => router.kind))];
  const observer = kinds.some((kind) => !reports(kind, 'routes')) ? (['peer-observer'] as const) : [];
  const files = await programFiles(
    ['fabric', 'relay', 'line-cards', ...observer, ...kinds.map((kind) => routerProgram(kind).name)],
    true,
  );
  const backend = new NetnsBackend(plan);
  try {
    backend.open(files, options.open ?? false);
  } catch (error) {
    await backend.close();
    throw new MachineError(`Could not prepare the lab: ${(error as Error).message}`);
  }
  for (const warning of backend.warnings) options.log.warn(warning);
  return backend;
}
