import { readFileSync, writeSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { LSA_CHANGES } from '../../router-image/ospf/host.js';
import { encodeObservation } from '../../router-image/telemetry/observation-frame.js';
import { LSA_ROW, ROUTE_ROW } from '../../router-image/telemetry/observation.js';
import { Recorder } from '../../router-image/telemetry/recorder.js';

const rowsOf = (cells, columns) =>
  Array.from({ length: cells.length / columns.width }, (_, row) =>
    Object.fromEntries(
      Object.entries(columns).map(([name, column]) => [name, cells[row * columns.width + column]]),
    ),
  );

const observations = deserialize(readFileSync(process.argv[2])).map((each) => ({
  ...each,
  lsas: rowsOf(each.lsas, LSA_ROW),
  routes: rowsOf(each.routes, ROUTE_ROW),
}));
gc();

const recorder = new Recorder();
const before = process.cpuUsage();
for (const { untilMs, lsas, routes, routeValues, events, status, host } of observations) {
  lsas.forEach((lsa) => recorder.lsa(lsa.atMs, LSA_CHANGES[lsa.change], lsa));
  routes.forEach(({ atMs, address, length, route }) =>
    recorder.route(atMs, address, length, routeValues[route] ?? null),
  );
  events.forEach((event) => recorder.event(event));
  writeSync(1, encodeObservation(recorder.flush(untilMs, status, host)));
}
const { user, system } = process.cpuUsage(before);
writeSync(2, String((user + system) / 1e6));
