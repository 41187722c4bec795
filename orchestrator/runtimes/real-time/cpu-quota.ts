import { MachineError } from '../../errors.js';

/** At the usual 100 ms, a busy router would freeze for most of a tenth of a second at a time. */
const PERIOD_US = 20_000;
/** The kernel's bounds. */
const LEAST_QUOTA_US = 1000;
const LONGEST_PERIOD_US = 1_000_000;

/** A quota of -1 is no limit. */
export function cpuQuota(share: number | null): { quotaUs: number; periodUs: number } {
  if (share === null) return { quotaUs: -1, periodUs: PERIOD_US };
  const periodUs = Math.min(Math.max(PERIOD_US, Math.round(LEAST_QUOTA_US / share)), LONGEST_PERIOD_US);
  return { quotaUs: Math.max(Math.round(share * periodUs), LEAST_QUOTA_US), periodUs };
}

export function confirmCpuLimit(router: string, asked: number | null, found: number | null): void {
  if (asked === found || (asked !== null && found !== null && Math.abs(found / asked - 1) < 0.01)) return;
  throw new MachineError(
    `Router ${router} was given a CPU limit of ${asked ?? 'none'}, but the kernel reports ${found ?? 'none'}. ` +
      '`stormlab doctor` says whether CPU limits work here.',
  );
}
