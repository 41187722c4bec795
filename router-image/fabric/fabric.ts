import { availableParallelism, release } from 'node:os';
import pMap from 'p-map';
import type { Caller } from '../control/calls.js';
import { machineMs } from '../control/clock.js';
import type { LineCardsApi } from '../line-card/api.js';
import { setLinkUp } from '../linux/links.js';
import { NetworkNamespace, PROC } from '../linux/namespace.js';
import { Netlink } from '../linux/netlink.js';
import { fillInChecksums } from '../linux/offload.js';
import { OBSERVED_DAEMONS } from '../peers/daemons.js';
import type { Listing } from '../peers/listing.js';
import type { PeerObserverApi, PeerObservation, SamplingTimes } from '../peers/observer/api.js';
import type { RelayApi } from '../relay/api.js';
import { bringUp, changeLoopback } from './addressing.js';
import type {
  CaptureNotice,
  FabricApi,
  FabricChange,
  FabricTotals,
  HostFacts,
  KernelRoutes,
  WiredRouter,
  Wiring,
} from './api.js';
import { runBatch } from './batch.js';
import { startChild } from './child.js';
import { containerCpuLimit, setContainerQuota } from './cpu-limits.js';
import { backlogDrops, hostCpuSeconds } from './host-state.js';
import { linkLines } from './ip-lines.js';
import { readKernelRoutes } from './kernel-routes.js';
import { layOut } from './layout.js';
import type { End, Link } from './layout.js';
import { delayHopDrops, hasNetem, Shaper } from './shaper.js';
import { applySettings, FABRIC_SETTINGS, ROUTER_SETTINGS } from './sysctls.js';

const LISTING_TIMEOUT_MS = 60_000;
const PROGRAMS_AT_ONCE = { concurrency: 8 };

interface Router extends WiredRouter {
  namespace: NetworkNamespace;
  shaper: Shaper;
  attached: { end: End; link: Link }[];
}

function devicesOf(attached: Router['attached']): number[] {
  const devices: number[] = [];
  for (const { end } of attached) devices[end.interface] = end.device;
  return devices;
}

/** Lives in a network namespace of its own, so that all that it makes goes when it and the routers do. */
export class Fabric implements FabricApi {
  private readonly netlink = new Netlink();
  private readonly netem = hasNetem();
  private routers: Router[] = [];
  private links: Link[] = [];
  private relay: Caller<RelayApi, CaptureNotice> | null = null;
  private lineCards: Caller<LineCardsApi, never> | null = null;
  private peerObserver: Caller<PeerObserverApi, PeerObservation> | null = null;

  constructor(private readonly onNotice: (notice: CaptureNotice | PeerObservation, body: Buffer) => void) {}

  async facts(): Promise<HostFacts> {
    const netem = await this.netem;
    return { kernel: release(), cores: availableParallelism(), netem };
  }

  clock(): number {
    return machineMs();
  }

  async wire(wiring: Wiring): Promise<'netem' | 'relay' | 'none'> {
    const impairWith = wiring.impairWith ?? ((await this.netem) ? 'netem' : 'relay');
    this.links = layOut(wiring, impairWith === 'relay');
    this.routers = wiring.routers.map((router) => {
      const namespace = new NetworkNamespace(router.pid);
      namespace.within(() => applySettings(ROUTER_SETTINGS));
      return { ...router, namespace, shaper: new Shaper(namespace, this.netlink), attached: [] };
    });
    for (const link of this.links)
      for (const end of link.ends) this.routers[end.router].attached.push({ end, link });
    if (
      wiring.capture ||
      wiring.monitors.length > 0 ||
      this.links.some(({ coupling }) => coupling === 'relay')
    )
      this.relay = startChild('relay', this.onNotice);

    applySettings(FABRIC_SETTINGS);
    await runBatch(
      'ip',
      this.links.flatMap((link) => linkLines(link, this.routers)),
    );
    await pMap(this.routers, (router) => this.configure(router), PROGRAMS_AT_ONCE);
    await Promise.all(
      this.routers.filter(({ hasLineCard }) => hasLineCard).map((each) => this.addLineCard(each)),
    );
    await this.relay?.call('connect', this.links, wiring.capture, wiring.monitors);
    const impaired = wiring.links.filter((link) => link.mayBeImpaired);
    if (impaired.length === 0) return 'none';
    return impaired.every((link) => link.needsRelay) ? 'relay' : impairWith;
  }

  async change(changes: FabricChange[]): Promise<number[]> {
    const timesMs: number[] = [];
    // Changes to queueing disciplines are gathered, so that one `tc` serves each router.
    const reshaped = new Map<Router, { ends: Set<End>; changes: number[] }>();
    for (const [index, change] of changes.entries()) {
      timesMs[index] = machineMs();
      const end = await this.changeOne(change);
      if (!end) continue;
      const router = this.routers[end.router];
      const work = reshaped.get(router) ?? { ends: new Set<End>(), changes: [] };
      work.ends.add(end);
      work.changes.push(index);
      reshaped.set(router, work);
    }
    await pMap(
      reshaped,
      ([router, work]) => {
        for (const index of work.changes) timesMs[index] = machineMs();
        return router.shaper.shape([...work.ends]);
      },
      PROGRAMS_AT_ONCE,
    );
    return timesMs;
  }

  async totals(): Promise<FabricTotals> {
    const relayed = await this.relay?.call('totals');
    const { busy, total } = hostCpuSeconds();
    const totals: FabricTotals = {
      ...(relayed ?? {
        linkQueueDrops: 0,
        hostDrops: 0,
        relayedPackets: 0,
        relayLatePackets: 0,
        relayWorstLateMs: 0,
      }),
      hostBusySeconds: busy,
      hostTotalSeconds: total,
    };
    totals.hostDrops += backlogDrops();
    if (this.links.some(({ ends }) => ends.some(({ delayHop }) => delayHop)))
      totals.hostDrops += delayHopDrops();
    for (const { shaper } of this.routers) {
      shaper.count();
      totals.linkQueueDrops += shaper.queueDrops;
      totals.hostDrops += shaper.hiddenDrops;
    }
    return totals;
  }

  routes(router: number): KernelRoutes {
    const { namespace, attached } = this.routers[router];
    return namespace.within(() => readKernelRoutes(attached.map(({ end }) => end)));
  }

  async listing(router: number, daemon: string): Promise<Listing | null> {
    const root = `${PROC}/${this.routers[router].pid}/root`;
    const signal = AbortSignal.timeout(LISTING_TIMEOUT_MS);
    return (await OBSERVED_DAEMONS[daemon]?.readListing(root, signal).catch(() => null)) ?? null;
  }

  async observePeers(routers: number[]): Promise<void> {
    const peers = routers.map((router) => {
      const { pid, attached } = this.routers[router];
      return { router, pid, devices: devicesOf(attached) };
    });
    this.peerObserver = startChild('peer-observer', this.onNotice);
    await this.peerObserver.call('observePeers', peers);
  }

  samplePeers(times: SamplingTimes): void {
    this.peerObserver?.tell('samplePeers', times);
  }

  cpuLimitOf(router: number): number | null {
    return containerCpuLimit(this.routers[router].pid);
  }

  setCpuQuota(router: number, quotaUs: number, periodUs: number): void {
    setContainerQuota(this.routers[router].pid, quotaUs, periodUs);
  }

  async flushCapture(): Promise<void> {
    await this.relay?.call('flushCapture');
  }

  private async configure({ namespace, loopback, attached, shaper }: Router): Promise<void> {
    const copied = attached.filter(({ link }) => this.relay && link.coupling !== 'direct');
    if (copied.length > 0) namespace.within(() => fillInChecksums(copied.map(({ end }) => end.name)));
    bringUp(namespace, loopback, attached);
    await shaper.shape(attached.filter(({ link }) => link.coupling !== 'relay').map(({ end }) => end));
  }

  private addLineCard({ pid, attached }: Router): Promise<void> {
    this.lineCards ??= startChild('line-cards', () => undefined);
    return this.lineCards.call('attach', pid, devicesOf(attached));
  }

  /** Gives the end, if its queueing discipline is still to be changed. */
  private async changeOne(change: FabricChange): Promise<End | null> {
    if (change.type === 'loopback') {
      const router = this.routers[change.router];
      changeLoopback(router.namespace, router.loopback, change.address);
      router.loopback = change.address;
      return null;
    }
    if (change.type === 'line-card') {
      const router = this.routers[change.router];
      // It is not awaited, since the process may have to start. The daemon repeats its requests when it has.
      if (!router.hasLineCard) void this.addLineCard(router);
      router.hasLineCard = true;
      return null;
    }
    const { coupling, ends } = this.links[change.link];
    if (change.type === 'carrier') {
      for (const { port, delayHop } of change.ends.map((end) => ends[end])) {
        // The relay must know that a port is up before frames arrive on it, and must not send to one that is down.
        if (coupling === 'relay') this.relay?.tell('carrier', port, change.up);
        // A device that goes down loses the frames that it holds. The router gets carrier once the whole path is up.
        const devices = delayHop ? [delayHop.entry.index, delayHop.exit.index] : [port];
        for (const device of change.up ? devices.reverse() : devices)
          setLinkUp(this.netlink, device, change.up);
      }
      return null;
    }
    const end = ends[change.end];
    if (change.type === 'mtu') {
      end.mtu = change.mtu;
      await runBatch('ip', [`link set dev ${end.name} mtu ${end.mtu}`], this.routers[end.router].namespace);
    } else {
      end.shaping = change.shaping;
    }
    if (coupling !== 'relay') return end;
    await this.relay?.call('shape', end.port, end.shaping);
    return null;
  }
}
