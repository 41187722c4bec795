/** What is done to a network that has first converged, so that its events find it at rest. */

import { holdDownMs } from '../metrics/hold-down.js';
import type { Action, Plan } from '../model/plan.js';
import { takesCommand } from '../model/router-kinds/index.js';
import type { Lab } from '../runtimes/runtime.js';

const LONGEST_PEER_WAIT_MS = 60_000;

export function restActions({ routers }: Pick<Plan, 'routers'>): Action[] {
  return routers.flatMap(({ kind }, router): Action[] =>
    takesCommand(kind, 'rest') ? [{ type: 'command', router, command: { type: 'rest' } }] : [],
  );
}

function limitActions({ routers }: Pick<Plan, 'routers'>): Action[] {
  return routers.flatMap(({ limits }, router): Action[] =>
    limits.cpu === null && limits.processing === null ? [] : [{ type: 'limit', router, limits }],
  );
}

/** Puts the routers at rest and under their limits, in a run and in a live lab. Gives the actions that set limits. */
export async function applyTimeZero(
  plan: Pick<Plan, 'routers'>,
  lab: Pick<Lab, 'apply'>,
  progress?: (step: string) => void,
): Promise<Action[]> {
  const limits = limitActions(plan);
  if (limits.length > 0) progress?.('Applying limits');
  await lab.apply([...restActions(plan), ...limits]);
  return limits;
}

/** A peer cannot be told to rest. Time zero waits, so that its hold-downs are over by the first action. */
export function peerRest({ routers, actions }: Plan): { quietMs: number; warnings: string[] } {
  const peers = actions.length > 0 ? routers.filter(({ kind }) => !takesCommand(kind, 'rest')) : [];
  const neededMs = peers.reduce((most, { config }) => Math.max(most, holdDownMs(config.settings)), 0);
  const leftMs = Math.max(neededMs - (actions.at(0)?.atMs ?? 0), 0);
  const quietMs = Math.min(leftMs, LONGEST_PEER_WAIT_MS);
  if (quietMs === leftMs) return { quietMs, warnings: [] };
  const warning =
    `The hold-downs of FRR or BIRD can last ${neededMs / 1000} s after the start, and time zero waits ` +
    `${quietMs / 1000} s at most. Put the first event at ${(neededMs - quietMs) / 1000} s or later.`;
  return { quietMs, warnings: [warning] };
}
