import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { CaptureMerge } from '../../../../orchestrator/runtimes/swarm/capture-merge.js';
import { spreadWarnings } from '../../../../orchestrator/runtimes/swarm/fidelity.js';
import { alignClocks, HostClock } from '../../../../orchestrator/runtimes/swarm/host-clock.js';
import { machineMs } from '../../../../router-image/control/clock.js';
import { CAPTURE_RECORD } from '../../../../router-image/fabric/api.js';

t.test(
  'the stated error holds the true offset, though the answer takes longer than the question',
  async (t) => {
    const clock = new HostClock(() => sleep(4, machineMs() - 12_345));
    await clock.set();
    t.ok(Math.abs(clock.offsetMs + 12_345) <= clock.errorMs);
    t.ok(clock.errorMs > 1, 'and it is no less than half of the round trip');
  },
);

t.test('a clock that drifts during the run shows in the error, and spoils the fidelity', async (t) => {
  let aheadMs = 500;
  const clock = new HostClock(async () => machineMs() + aheadMs);
  await clock.set();
  aheadMs += 40;
  await clock.sample();
  t.ok(Math.abs(clock.offsetMs - 500) < 1 && Math.abs(clock.errorMs - 40) < 1);
  t.match(spreadWarnings({ hosts: [{ name: 'far', clockErrorMs: 40 }] }), [/host far may be wrong by 40 ms/]);
  t.same(
    spreadWarnings({
      hosts: [{ name: 'near', clockErrorMs: 1 }],
      tunnels: { worstDelayMs: 0.2, lostPackets: 0 },
    }),
    [],
  );
});

t.test('hosts are set by the best known of those that tunnels join them to', async (t) => {
  const clocks = [
    [100.9, 2],
    [200, 0.1],
    [299.5, 1],
    [400.7, 3],
  ].map(([offsetMs, errorMs]) => ({ offsetMs, errorMs }));
  alignClocks(clocks, [
    { hosts: [0, 1], aheadMs: 100 },
    { hosts: [0, 2], aheadMs: 200 },
  ]);
  t.same(
    clocks.map(({ offsetMs }) => offsetMs),
    [100, 200, 300, 400.7],
  );
});

t.test("two hosts' captures come out on one clock, in order", async (t) => {
  const batch = (...timesMs) =>
    Buffer.concat(
      timesMs.map((atMs) => {
        const record = Buffer.alloc(CAPTURE_RECORD.frame + 3);
        record.writeUInt32LE(3, CAPTURE_RECORD.length);
        record.writeDoubleLE(atMs, CAPTURE_RECORD.atMs);
        return record;
      }),
    );
  const merge = new CaptureMerge();
  const early = [...merge.add(batch(10, 30), 0), ...merge.add(batch(60_020, 60_040, 65_000), 60_000)];
  t.same(Buffer.concat(early), batch(10, 20, 30, 40));
  t.same(Buffer.concat(merge.takeBefore(Infinity)), batch(5000));
});
