import fc from 'fast-check';
import t from 'tap';
import { IdRows } from '../../../orchestrator/monitor/analysis/id-rows.js';

const ids = fc.oneof(
  fc.nat(40),
  fc.nat(40).map((n) => 0xffffffff - 256 * n),
  fc.nat(0xffffffff),
);

t.test('rows by ID are those of a Map, in the same order', async (t) => {
  const agree = fc.property(fc.array(ids, { maxLength: 400, size: 'max' }), (sought) => {
    let rows = new IdRows();
    const map = new Map();
    for (const [step, id] of sought.entries()) {
      if (rows.get(id) !== map.get(id)) return false;
      if (!map.has(id)) {
        rows.add(id, step);
        map.set(id, step);
      } else if (step % 16 === 0) {
        rows = rows.without(new Set([map.get(id)]));
        map.delete(id);
      }
    }
    const listed = [];
    rows.forEach((id, row) => listed.push([id, row]));
    return JSON.stringify(listed) === JSON.stringify([...map]);
  });
  t.doesNotThrow(() => fc.assert(agree, { seed: 1 }));
});
