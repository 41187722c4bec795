import { readFileSync } from 'node:fs';
import pMap from 'p-map';
import { wallOffsetMs } from '../control/wall-clock.js';
import type { WiredRouter, Wiring } from '../fabric/api.js';
import { runBatch } from '../fabric/batch.js';
import { Fabric } from '../fabric/fabric.js';
import { listLinks } from '../linux/links.js';
import { NetworkNamespace, PROC } from '../linux/namespace.js';
import type {
  FabricNotice,
  HeardProbe,
  Probe,
  SwarmFabricApi,
  TunnelCount,
  TunnelEnd,
  Underlay,
} from './fabric-api.js';
import { Tunnels } from './tunnels.js';

/** Swarm has no `--network none`, and plugs a task without a network into the host's default bridge. */
async function unplug({ pid }: WiredRouter): Promise<void> {
  // Were this another engine's /proc, the number could be that of a process in the host's own network.
  if (!readFileSync(`${PROC}/${pid}/cmdline`, 'utf8').includes('/opt/stormlab/'))
    throw new Error(`Process ${pid} of the host is not the router that its engine says it is`);
  const namespace = new NetworkNamespace(pid);
  const plugs = namespace.within(listLinks).filter(({ name }) => /^eth\d+$/.test(name));
  await runBatch(
    'ip',
    plugs.map(({ name }) => `link delete dev ${name}`),
    namespace,
  );
}

export class SwarmFabric extends Fabric implements SwarmFabricApi {
  private readonly tunnels: Tunnels;

  constructor(host: NetworkNamespace, onNotice: (notice: FabricNotice, body: Buffer) => void) {
    super(onNotice);
    this.tunnels = new Tunnels(host);
  }

  override async wire(wiring: Wiring): Promise<'netem' | 'relay' | 'none'> {
    this.tunnels.stopProbing();
    await pMap(wiring.routers, unplug, { concurrency: 8 });
    return super.wire(wiring);
  }

  wallOffsetMs(): number {
    return wallOffsetMs();
  }

  createTunnels(underlay: Underlay, ends: TunnelEnd[]): Promise<void> {
    return this.tunnels.create(underlay, ends);
  }

  sendProbes(probes: Probe[]): void {
    this.tunnels.sendProbes(probes);
  }

  heardProbes(): HeardProbe[] {
    return this.tunnels.heardProbes();
  }

  tunnelCounts(): TunnelCount[] {
    return this.tunnels.counts();
  }
}
