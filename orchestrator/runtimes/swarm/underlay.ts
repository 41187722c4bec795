import { randomInt } from 'node:crypto';
import { isIPv4 } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Probe, TunnelCount } from '../../../router-image/swarm/fabric-api.js';
import { MachineError } from '../../errors.js';
import type { ClockGap } from './host-clock.js';
import type { Host } from './host.js';
import type { Tunnel } from './tunnel-plan.js';

/** Swarm's own overlay networks count up from 4096. */
const LEAST_VNI = 2 ** 20;
const VNI_LIMIT = 2 ** 24;
/** The least MTU of an IPv4 link. */
const SMALL_BYTES = 68;
/** Between sending probes and looking for them. Those that are missing are sent again, with a longer wait. */
const WAITS_MS = [5, 50, 250, 1000, 2000];
const DELAY_ROUNDS = 5;

/** One direction of a tunnel. `side` indexes its hosts, and is the one that sends. */
interface Direction {
  tunnel: Tunnel;
  side: number;
}

const waysOf = (tunnels: readonly Tunnel[]): Direction[] =>
  tunnels.flatMap((tunnel) => [0, 1].map((side) => ({ tunnel, side })));

export const median = (values: number[]): number => [...values].sort((a, b) => a - b)[values.length >> 1];

/** The network between the hosts, and the run's tunnels through it. */
export class Underlay {
  constructor(
    private readonly hosts: readonly Host[],
    readonly tunnels: readonly Tunnel[],
    private readonly port: number,
    private readonly linkName: (link: number) => string,
  ) {}

  /** Runs at the same time keep apart by their random VNIs. */
  async createTunnels(): Promise<void> {
    const { hosts, tunnels, port } = this;
    const firstVni = randomInt(LEAST_VNI, VNI_LIMIT - tunnels.length);
    const digOn = async ({ fabric, agent, name }: Host, host: number): Promise<void> => {
      const ends = tunnels
        .filter((tunnel) => tunnel.hosts.includes(host))
        .map(({ id, hosts: [first, second] }) => {
          const peer = hosts[first === host ? second : first].agent.address;
          return { tunnel: id, vni: firstVni + id, peer };
        });
      await fabric.call('createTunnels', { address: agent.address, port }, ends).catch((error: Error) => {
        if (error instanceof MachineError) throw error;
        throw new MachineError(`Host ${name} could not make its VXLAN tunnels: ${error.message}`);
      });
    };
    await Promise.all(hosts.map(digOn));
  }

  /** Sends a frame of the link's full MTU each way through every tunnel, and says why if one does not arrive. */
  async check(): Promise<void> {
    const directions = waysOf(this.tunnels);
    const arrived = await this.probe(directions, ({ mtu }) => mtu);
    const failed = directions.filter((_, index) => arrived[index] === null);
    if (failed.length > 0) throw new MachineError(await this.diagnose(failed));
  }

  /** Each tunnel's delay, as half of the round trip, in which the gap between the clocks cancels. */
  async measure(): Promise<{ delaysMs: number[]; gaps: ClockGap[] }> {
    const directions = waysOf(this.tunnels);
    const samples = directions.map((): number[] => []);
    for (let round = 0; round < DELAY_ROUNDS; round++) {
      const arrived = await this.probe(directions, () => SMALL_BYTES + round);
      arrived.forEach((delayMs, direction) => delayMs !== null && samples[direction].push(delayMs));
    }
    const dead = directions.filter((_, direction) => samples[direction].length === 0);
    if (dead.length > 0) throw new MachineError(await this.diagnose(dead));
    const quickest = new Map<string, { hosts: Tunnel['hosts']; thereMs: number; backMs: number }>();
    const delaysMs = this.tunnels.map(({ hosts }, index) => {
      const [there, back] = samples.slice(2 * index, 2 * index + 2);
      const { thereMs = Infinity, backMs = Infinity } = quickest.get(hosts.join()) ?? {};
      quickest.set(hosts.join(), {
        hosts,
        thereMs: Math.min(thereMs, ...there),
        backMs: Math.min(backMs, ...back),
      });
      return (median(there) + median(back)) / 2;
    });
    const gaps = [...quickest.values()].map(({ hosts, thereMs, backMs }) => ({
      hosts,
      aheadMs: (thereMs - backMs) / 2,
    }));
    return { delaysMs, gaps };
  }

  /** Frames so far that went into a tunnel and never came out. Those on their way are given time to arrive. */
  async lostFrames(): Promise<number> {
    const read = (): Promise<Map<number, TunnelCount>[]> =>
      Promise.all(
        this.hosts.map(
          async ({ fabric }) => new Map((await fabric.call('tunnelCounts')).map((row) => [row.tunnel, row])),
        ),
      );
    const before = await read();
    const lostBy = (after: Map<number, TunnelCount>[]): number =>
      waysOf(this.tunnels).reduce((lost, { tunnel: { id, hosts }, side }) => {
        const sent = before[hosts[side]].get(id)?.sent ?? 0;
        return lost + Math.max(sent - (after[hosts[1 - side]].get(id)?.received ?? 0), 0);
      }, 0);
    if (lostBy(await read()) === 0) return 0;
    await sleep(WAITS_MS[2]);
    return lostBy(await read());
  }

  /** For each way, how long its probe seemed to take; null if none arrived. */
  private async probe(
    directions: Direction[],
    bytesOf: (tunnel: Tunnel) => number,
    waitsMs: number[] = WAITS_MS,
  ): Promise<(number | null)[]> {
    const heard = new Map<string, number>();
    const keyOf = ({ tunnel, side }: Direction): string =>
      `${tunnel.hosts[1 - side]} ${tunnel.id} ${bytesOf(tunnel)}`;
    for (const waitMs of waitsMs) {
      const missing = directions.filter((direction) => !heard.has(keyOf(direction)));
      if (missing.length === 0) break;
      const probes = this.hosts.map((): Probe[] => []);
      for (const { tunnel, side } of missing)
        probes[tunnel.hosts[side]].push({ tunnel: tunnel.id, bytes: bytesOf(tunnel) });
      await Promise.all(this.hosts.map(({ fabric }, host) => fabric.call('sendProbes', probes[host])));
      await sleep(waitMs);
      const byHost = await Promise.all(this.hosts.map(({ fabric }) => fabric.call('heardProbes')));
      for (const [host, arrivals] of byHost.entries())
        for (const { tunnel, bytes, apparentDelayMs } of arrivals)
          heard.set(`${host} ${tunnel} ${bytes}`, apparentDelayMs);
    }
    return directions.map((direction) => heard.get(keyOf(direction)) ?? null);
  }

  /** The largest MTU that a link could have this way, or 0 if nothing passes. */
  private async largestPassing(direction: Direction): Promise<number> {
    const passes = async (bytes: number): Promise<boolean> =>
      (await this.probe([direction], () => bytes, WAITS_MS.slice(0, 3)))[0] !== null;
    if (!(await passes(SMALL_BYTES))) return 0;
    let [passing, failing] = [SMALL_BYTES, direction.tunnel.mtu];
    while (failing - passing > 1) {
      const middle = (passing + failing) >> 1;
      if (await passes(middle)) passing = middle;
      else failing = middle;
    }
    return passing;
  }

  private async diagnose(failed: Direction[]): Promise<string> {
    const [direction] = failed;
    const { tunnel, side } = direction;
    const [from, to] = [side, 1 - side].map((each) => this.hosts[tunnel.hosts[each]]);
    const path = `from host ${from.name} (${from.agent.address}) to host ${to.name} (${to.agent.address})`;
    const count = new Set(failed.map((each) => each.tunnel)).size;
    const extent = `${count} of the ${this.tunnels.length} tunnels failed the check.`;
    const largest = await this.largestPassing(direction);
    if (largest === 0)
      return `No VXLAN packet gets ${path}. Let UDP port ${this.port} through between the hosts. ${extent}`;
    // The outer IP and UDP headers, VXLAN's, and the inner Ethernet header.
    const overhead = (isIPv4(from.agent.address) ? 20 : 40) + 8 + 8 + 14;
    return (
      `The underlay's MTU is too small: it is ${largest + overhead} ${path}, and link ${this.linkName(tunnel.link)}, ` +
      `with its MTU of ${tunnel.mtu}, needs ${tunnel.mtu + overhead} there. Raise the MTU between the hosts, or ` +
      `lower the links' with --set defaults.link.mtu=${largest}. ${extent}`
    );
  }
}
