/** `calibrate` on the installed daemons must find what their sources say. It takes minutes, so the nightly runs it. */

import { readFileSync } from 'node:fs';
import t from 'tap';
import { loadScenarioObject } from '../../orchestrator/planner/load.js';
import { scratch, stormlab } from '../support/real-time.js';
import { needsPeers } from './drill.js';

const netns = await needsPeers('netns');
const within = (t, value, least, most) =>
  t.ok(value >= least && value <= most, `${value} is from ${least} to ${most}`);

async function settingsOf(t, kind) {
  const cwd = scratch(t);
  const { exitCode, stdout, stderr } = await stormlab(['calibrate', '--kind', kind, '--json'], { cwd });
  t.equal(exitCode, 0, stderr);
  const { file, fit } = JSON.parse(stdout);
  for (const { cpuSeconds, fittedSeconds } of fit) within(t, fittedSeconds / cpuSeconds, 0.7, 1.3);
  const scenario = { extend: file, topology: { generate: 'line', routers: 2 } };
  return loadScenarioObject(scenario, { folder: cwd }).plan.routers[0].config.settings;
}

t.test(
  'FRR reads 20 packets at a time, and works out externals a second after SPF',
  { ...netns },
  async (t) => {
    const settings = await settingsOf(t, 'frr');
    t.has(settings, { minLsIntervalMs: 0, interfaceQueue: null });
    within(t, settings.mechanisms.floodBatch, 18, 22);
    within(t, settings.externalDelayMs, 700, 1300);
  },
);

t.test(
  'BIRD resends a few packets at a time, and has a socket of the default size for each interface',
  { ...netns },
  async (t) => {
    const settings = await settingsOf(t, 'bird');
    // The kernel charges about 2,300 bytes for a full packet.
    const packets = Number(readFileSync('/proc/sys/net/core/rmem_default', 'utf8')) / 2304;
    within(t, settings.interfaceQueue / packets, 0.7, 1.5);
    within(t, settings.mechanisms.retransmitLimit, 100, 140);
    within(t, settings.minLsIntervalMs, 5000, 6500);
  },
);
