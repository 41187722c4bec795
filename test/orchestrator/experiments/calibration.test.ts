/** Our own router in `sim`, with settings that the calibration is not told, stands in for a daemon. */

import t from 'tap';
import { measureCosts } from '../../../orchestrator/experiments/calibration/costs.js';
import { measureHabits } from '../../../orchestrator/experiments/calibration/habits.js';
import { solveNonNegative } from '../../../orchestrator/experiments/calibration/least-squares.js';
import { simRuntime } from '../../../orchestrator/runtimes/sim/index.js';

const quiet = () => undefined;
const processing = {
  cpuTime: true,
  packet: '0.03ms',
  lsa: '0.002ms',
  ackShare: 0.5,
  install: '0.02ms',
  route: '0.04ms',
  originate: '0.05ms',
};
const subject = (ospf) => ({ runtime: simRuntime, router: { processing, ospf } });

function near(t, found, wanted, share) {
  for (const [key, value] of Object.entries(wanted))
    t.ok(
      Math.abs(parseFloat(found[key]) / parseFloat(value) - 1) <= share,
      `${key}: ${found[key]} for ${value}`,
    );
}

t.test('its habits are found again', async (t) => {
  const waits = {
    ackDelay: '800ms',
    floodPacing: '30ms',
    originationDelay: '300ms',
    externalDelay: '700ms',
    minLsInterval: '4000ms',
    interfaceQueue: 120,
  };
  const exact = { retransmitLimit: 90, anyPacketLiveness: true };
  const found = await measureHabits(subject({ ...waits, ...exact, spfThrottle: { start: '400ms' } }), quiet);
  near(t, found, waits, 0.1);
  near(t, found.spfThrottle, { start: '400ms' }, 0.1);
  t.has(found, exact);
  t.notOk('originationBatch' in found || 'floodBatch' in found);
});

t.test('its costs are found again', async (t) => {
  const found = await measureCosts(subject({}), {}, simRuntime, quiet);
  const { packet, lsa, install, route, originate } = processing;
  near(t, found.processing, { packet, lsa, install, route, originate }, 0.15);
});

t.test('no cost is below zero', async (t) => {
  // x + y = 1 and x + 2y = 0 give y = -1. With y at 0, the best x is the mean of 1 and 0.
  const equations = [
    { factors: [1, 1], value: 1 },
    { factors: [1, 2], value: 0 },
  ];
  t.same(solveNonNegative(equations.map((each) => ({ ...each, tolerance: 1 }))), [0.5, 0]);
});
