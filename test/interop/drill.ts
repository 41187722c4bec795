import { SettlingCheck } from '../../orchestrator/experiments/settling.js';
import { missingPeer } from '../../orchestrator/runtimes/real-time/peer-packages.js';
import { needs } from '../support/needs.js';
import { labOf, needsRuntime, until } from '../support/real-time.js';

export async function needsPeers(runtime) {
  return { ...needs(missingPeer('frr') ?? missingPeer('bird')), ...(await needsRuntime(runtime)) };
}

export const PATIENCE_MS = Number(process.env.INTEROP_PATIENCE_SECONDS ?? 180) * 1000;

/**
 * Takes a scenario's events one instant at a time, and after each waits for convergence, however long
 * the machine needs. Their times give only their order.
 */
export async function drill(t, runtime, scenario, options = {}) {
  const { plan, lab, liveObserver, act } = await labOf(t, runtime, scenario, options);
  const index = (name) => plan.routers.findIndex((router) => router.name === name);
  async function converges(stage) {
    const startMs = lab.nowMs();
    await until(stage, () => lab.advance(0).then(() => liveObserver.converged), PATIENCE_MS).catch(
      (error) => {
        throw new Error(
          `${error.message}: ${JSON.stringify(liveObserver.notConverged().slice(0, 6), null, 1)}`,
        );
      },
    );
    t.pass(`${stage} (${((lab.nowMs() - startMs) / 1000).toFixed(1)} s)`);
  }
  async function storm() {
    for (const atMs of new Set(plan.actions.map((each) => each.atMs))) {
      const step = plan.actions.filter((each) => each.atMs === atMs);
      await act(...step.map(({ action }) => action));
      const words = new Set(
        step.map(({ event, undo }) => `${undo ? 'undoing ' : ''}${plan.events[event].description}`),
      );
      await converges(`it converges after ${[...words].join('; ')}`);
    }
    const { truth, tableCheck } = liveObserver.observer;
    const faults = [];
    for (const [router, { up }] of truth.network.routers.entries())
      faults.push(up && tableCheck.checkKernel(router, await lab.kernelRoutes(router))?.explain());
    t.same(faults.filter(Boolean), [], 'every kernel table, read afresh, is right');
    const settling = new SettlingCheck(lab, liveObserver.observer);
    const isRight = async () => {
      if (!liveObserver.converged) return false;
      await settling.checkKernels();
      return settling.kernelComplaints.length === 0;
    };
    await until('the listings are right', isRight, PATIENCE_MS).catch(() => undefined);
    const complaints = liveObserver.observer.notConverged(settling.kernelComplaints);
    t.same(complaints, [], "each daemon's own listing has the right costs and LSAs");
  }
  await converges('it converges from cold');
  return { plan, lab, liveObserver, act, index, converges, storm };
}
