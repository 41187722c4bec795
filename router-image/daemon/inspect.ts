import type { Router } from '../ospf/router.js';
import type { Row, Table } from './api.js';

export function inspect(router: Router, nowMs: number, table: Table): Row[] {
  if (table !== 'counters') return router.inspect(nowMs, table);
  const { counters, queueDepth, unacknowledged, lsas, routes } = router.takeStatus();
  const { reasons, busyMs, ...totals } = counters;
  const all = { lsas, routes, queueDepth, unacknowledged, ...totals, busyMs: Math.round(busyMs), ...reasons };
  return Object.entries(all).map(([counter, value]) => ({ counter, value }));
}
