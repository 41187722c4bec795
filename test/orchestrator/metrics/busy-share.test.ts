import t from 'tap';
import { BusyShare } from '../../../orchestrator/metrics/busy-share.js';

const report = (reportedUntilMs, cpuSeconds, busyMs = 0) => ({
  reportedUntilMs,
  cpuSeconds,
  count: () => busyMs,
});

t.test('a late report is no idle time, and its CPU time is spread over all that it covers', async (t) => {
  const busy = new BusyShare(true);
  // A quarter of a core, of which it uses half. The report for the second row comes only before the third.
  const reports = [report(0, 0), report(1000, 0.125), report(1000, 0.125), report(3000, 0.375)];
  t.same(
    reports.map((each, row) => busy.take(each, 1000 * row, 0.25)),
    [0, 0.5, null, 0.5],
  );
});

t.test('a modelled job of 2.5 s, charged as it starts, fills the rows that it lasts', async (t) => {
  for (const realTime of [false, true]) {
    const busy = new BusyShare(realTime);
    const shares = [0, 2500, 2500, 2500, 2500].map((busyMs, row) =>
      busy.take(report(1000 * row, 0, busyMs), 1000 * row, null),
    );
    t.same(shares, [0, 1, 1, 0.5, 0]);
  }
});
