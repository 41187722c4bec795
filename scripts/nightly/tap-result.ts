/** For `node --import`, ahead of a test file: reports tap's own totals as the check's result. */

import { isResultWanted, reportResult } from './check-result.js';

if (isResultWanted) {
  const { t } = await import('tap');
  process.on('exit', () => {
    const { pass, total, skip = 0 } = t.assertTotals;
    reportResult({ says: `${pass} of ${total} assertions passed`, skipped: total > 0 && skip === total });
  });
}
