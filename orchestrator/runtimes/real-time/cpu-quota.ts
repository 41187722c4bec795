import { MachineError } from '../../errors.js';
import type { Plan } from '../../model/plan.js';

/** At the usual 100 ms, a busy router would freeze for most of a tenth of a second at a time. */
const PERIOD_US = 20_000;
/** The kernel's bounds. */
const LEAST_QUOTA_US = 1000;
const LONGEST_PERIOD_US = 1_000_000;

/** From the start, or by an event. */
export function limitsCpu({ routers, actions }: Plan): boolean {
  return [...routers, ...actions.map(({ action }) => action)].some(
    (each) => 'limits' in each && each.limits.cpu !== null,
  );
}

/** A quota of -1 is no limit. */
export function cpuQuota(share: number | null): { quotaUs: number; periodUs: number } {
  if (share === null) return { quotaUs: -1, periodUs: PERIOD_US };
  const periodUs = Math.min(Math.max(PERIOD_US, Math.round(LEAST_QUOTA_US / share)), LONGEST_PERIOD_US);
  return { quotaUs: Math.max(Math.round(share * periodUs), LEAST_QUOTA_US), periodUs };
}

/** A container's cgroup, as the fabric reaches it. */
export interface ContainerCgroup {
  cpuLimit(): Promise<number | null>;
  setQuota(quotaUs: number, periodUs: number): Promise<void>;
}

/** A quota of 1 ms or more, in whole microseconds, is within 0.05% of any share. */
export function isSameLimit(asked: number | null, found: number | null): boolean {
  return asked === found || (asked !== null && found !== null && Math.abs(found / asked - 1) < 0.001);
}

/** For people, without the rounding of a quota to microseconds. */
export const limitText = (share: number | null): string =>
  share === null ? 'none' : String(Number(share.toPrecision(4)));

export function confirmCpuLimit(router: string, asked: number | null, found: number | null, why = ''): void {
  if (isSameLimit(asked, found)) return;
  throw new MachineError(
    `Router ${router} was given a CPU limit of ${limitText(asked)}, but the kernel reports ${limitText(found)}${why}. ` +
      '`stormlab doctor` says whether CPU limits work here.',
  );
}

/**
 * Follows the engine's setting of a limit. Under the systemd cgroup driver, runc 1.3.2 and later round a quota up
 * to a whole percent of a core, whatever the period. The exact quota is then written over it.
 */
export async function enforceCpuLimit(
  router: string,
  share: number | null,
  cgroup: ContainerCgroup,
): Promise<void> {
  const found = await cgroup.cpuLimit();
  if (share === null || found === null || isSameLimit(share, found))
    return confirmCpuLimit(router, share, found);
  const { quotaUs, periodUs } = cpuQuota(share);
  const why = await cgroup.setQuota(quotaUs, periodUs).then(
    () => '',
    (error: Error) => `, and that could not be corrected (${error.message})`,
  );
  confirmCpuLimit(router, share, await cgroup.cpuLimit(), why);
}
