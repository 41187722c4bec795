import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pino } from 'pino';
import { machineMs } from '../../router-image/control/clock.js';
import type { DaemonApi } from '../../router-image/daemon/api.js';
import { formatAddress } from '../../router-image/ospf/address.js';
import type { RouterConfig } from '../../router-image/ospf/config.js';
import type { RouterEvent } from '../../router-image/ospf/host.js';
import type { ObservationHeader } from '../../router-image/telemetry/observation-frame.js';
import { Remote } from '../runtimes/real-time/remote.js';
import { exitPhrase } from '../runtimes/real-time/backend.js';
import { loadRouterConfig } from './config.js';
import { withKernelAddresses } from './interfaces.js';

const LOG_INTERVAL_MS = 250;

function describe(event: RouterEvent, { interfaces }: RouterConfig): string | null {
  switch (event.type) {
    case 'neighbor':
      return `${interfaces[event.interface].name}: neighbour ${formatAddress(event.neighborId)} is ${event.to} (${event.cause})`;
    case 'interface':
      return `${interfaces[event.interface].name} is ${event.state}`;
    case 'mismatch':
      return `${interfaces[event.interface].name}: ${formatAddress(event.source)} is refused, as its ${event.cause} differs`;
    case 'congestion':
      return `Congestion is ${event.level}`;
    case 'database-limit':
      return `Database limit: ${event.state}`;
    default:
      return null;
  }
}

/** Runs the daemon on this namespace's own interfaces until the signal, and then removes its routes. */
export async function runRouter(
  file: string,
  [node, ...daemonArguments]: string[],
  signal: AbortSignal,
): Promise<void> {
  const log = pino({ base: {} }, process.stderr);
  const loaded = loadRouterConfig(file, (text) => log.warn(text));
  const config = { ...loaded, interfaces: await withKernelAddresses(loaded.interfaces, log, signal) };
  let fail: (error: Error) => void;
  const failed = new Promise<never>((_, reject) => (fail = reject));
  const report = ({ events }: ObservationHeader): void => {
    for (const line of events.map((event) => describe(event, config))) if (line) log.info(line);
  };
  const daemon = new Remote<DaemonApi, ObservationHeader>('The router', report, (error) => fail(error));
  const child = spawn(node, daemonArguments, { detached: true });
  await daemon.start(async (listener) => {
    child.stdout.on('data', listener.output);
    child.stderr.on('data', listener.log);
    child.stdin.on('error', () => undefined);
    child.on('close', (code, cause) => listener.ended(exitPhrase(code, cause, false)));
    return { pid: child.pid ?? 0, write: (bytes) => child.stdin.write(bytes) };
  });

  async function live(): Promise<void> {
    await daemon.call('prepare', config);
    await daemon.call('release', {
      epochMs: machineMs(),
      sampleIntervalMs: LOG_INTERVAL_MS,
      firstSampleMs: 0,
    });
    log.info(
      `Router ${formatAddress(config.routerId)} is running on ${config.interfaces.map(({ name }) => name).join(', ')}`,
    );
    if (!signal.aborted) await once(signal, 'abort');
    await daemon.call('stop');
    // The daemon removes its routes after it has answered, and before it answers again.
    await daemon.call('hello');
  }
  await Promise.race([live(), failed]).finally(() => child.stdin.end());
}
