/** What a test needs of a lab that is up. It loads little, for the sake of user-mode Linux. */

import { setTimeout as sleep } from 'node:timers/promises';

export const LAB_OPTIONS = {
  captureFiles: null,
  log: { warn() {} },
  signal: new AbortController().signal,
  progress() {},
  observe() {},
};

export async function until(what, condition, patienceMs = 180_000) {
  for (const endMs = performance.now() + patienceMs; performance.now() < endMs; await sleep(50)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Gave up waiting until ${what}`);
}

export async function ping(lab, router, address, ...flags) {
  const { stdout } = await lab.exec(router, ['ping', '-q', '-n', ...flags, address]);
  const number = (pattern) => Number(pattern.exec(stdout)?.[1] ?? 0);
  return {
    sent: number(/(\d+) packets transmitted/),
    received: number(/(\d+) received/),
    duplicates: number(/\+(\d+) duplicates/),
    minMs: number(/= ([\d.]+)\//),
    maxMs: number(/= [\d.]+\/[\d.]+\/([\d.]+)/),
  };
}
