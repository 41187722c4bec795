import { accessSync, constants, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hierarchies, lineage } from '../leftovers/cgroup-tree.js';
import { cpuQuota } from '../real-time/cpu-quota.js';

export type Controller = 'cpu' | 'memory';

interface Place {
  version: 1 | 2;
  folder: string;
}

const read = (...path: string[]): string => readFileSync(join(...path), 'utf8').trim();

function mayWrite(folder: string): boolean {
  try {
    for (const path of [folder, join(folder, 'cgroup.procs')]) accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The nearest cgroup under which this user may make others with all these controllers, for each of them. */
function placeFor(controller: Controller, together: Controller[]): Place | null {
  for (const hierarchy of hierarchies()) {
    const { version, controllers, own } = hierarchy;
    if (version === 1 && controllers.includes(controller))
      return mayWrite(own) ? { version, folder: own } : null;
    if (version === 1) continue;
    const offered = lineage(hierarchy)
      .filter(mayWrite)
      .map((folder) => ({ folder, names: read(folder, 'cgroup.subtree_control').split(' ') }));
    // A process has one cgroup in version 2, so both controllers must come from one parent.
    const parent =
      offered.find(({ names }) => together.every((each) => names.includes(each))) ?? offered.at(-1);
    if (parent?.names.includes(controller)) return { version, folder: parent.folder };
  }
  return null;
}

export function canLimit(controller: Controller): boolean {
  return placeFor(controller, [controller]) !== null;
}

/** A cgroup for each router that has a limit, in either version. `removeLocal` removes them. */
export class RouterCgroups {
  private readonly places = new Map<Controller, Place>();

  constructor(name: string, wanted: Controller[]) {
    for (const controller of wanted) {
      const place = placeFor(controller, wanted);
      if (!place) continue;
      const folder = join(place.folder, name);
      mkdirSync(folder, { recursive: true });
      if (place.version === 2) writeFileSync(join(folder, 'cgroup.subtree_control'), `+${controller}`);
      this.places.set(controller, { ...place, folder });
    }
  }

  get version(): 1 | 2 | null {
    return [...this.places.values()].at(0)?.version ?? null;
  }

  has(controller: Controller): boolean {
    return this.places.has(controller);
  }

  /** Makes the router's cgroups. A process joins them by writing to each of the files that this gives. */
  create(router: number, memoryBytes: number | null): string[] {
    const folders = new Set([...this.places.keys()].map((controller) => this.of(controller, router).folder));
    for (const folder of folders) mkdirSync(folder);
    if (memoryBytes !== null && this.has('memory')) {
      const { version, folder } = this.of('memory', router);
      writeFileSync(
        join(folder, version === 1 ? 'memory.limit_in_bytes' : 'memory.max'),
        String(memoryBytes),
      );
      const swap = join(folder, version === 1 ? 'memory.memsw.limit_in_bytes' : 'memory.swap.max');
      if (existsSync(swap)) writeFileSync(swap, String(version === 1 ? memoryBytes : 0));
    }
    return [...folders].map((folder) => join(folder, 'cgroup.procs'));
  }

  /** Gives the limit as the kernel then reports it. */
  limitCpu(router: number, share: number | null): number | null {
    const { version, folder } = this.of('cpu', router);
    const { quotaUs, periodUs } = cpuQuota(share);
    const settings =
      version === 1
        ? { 'cpu.cfs_period_us': periodUs, 'cpu.cfs_quota_us': quotaUs }
        : { 'cpu.max': `${share === null ? 'max' : quotaUs} ${periodUs}` };
    for (const [file, value] of Object.entries(settings)) writeFileSync(join(folder, file), String(value));
    const [quota, period] = Object.keys(settings)
      .reverse()
      .flatMap((file) => read(folder, file).split(' '))
      .map(Number);
    return quota > 0 ? quota / period : null;
  }

  ranOutOfMemory(router: number): boolean {
    if (!this.has('memory')) return false;
    const { version, folder } = this.of('memory', router);
    const file = join(folder, version === 1 ? 'memory.oom_control' : 'memory.events');
    return existsSync(file) && /^oom_kill [1-9]/m.test(read(file));
  }

  private of(controller: Controller, router: number): Place {
    const { version, folder } = this.places.get(controller) as Place;
    return { version, folder: join(folder, `router${router}`) };
  }
}
