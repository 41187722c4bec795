import { DatagramReader } from '../../linux/datagrams.js';
import type { Datagram } from '../../linux/datagrams.js';
import type { NetworkNamespace } from '../../linux/namespace.js';
import { Netlink, NETLINK_HEADER_BYTES } from '../../linux/netlink.js';
import { forEachRoute, readRoute, RTM_NEWROUTE, RTPROT_STATIC } from '../../linux/routes.js';
import type { Gateway, TableEntry } from '../../linux/routes.js';
import { growBuffers, socketDrops } from '../../linux/socket.js';
import type { ObservedRoute } from '../../telemetry/observation.js';
import { Recorder } from '../../telemetry/recorder.js';

const RTMGRP_IPV4_ROUTE = 0x40;
const BUFFER_BYTES = 32 * 1024 * 1024;
/** The most notifications that are read from one router before the others have their turn. */
const MOST_AT_ONCE = 4096;

const reader = new DatagramReader(64);

/** Follows the routes that daemons put into one namespace's table, by the kernel's notifications. */
export class TableFollower {
  readonly recorder = new Recorder();
  readonly fd: number;
  private readonly routes = new Map<string, ObservedRoute>();
  /** Addresses by prefix length, so that a listing can tell what has gone. */
  private held = prefixSets();
  private drops = 0;
  private lateMs = 0;

  constructor(
    private readonly namespace: NetworkNamespace,
    private readonly devices: number[],
    private readonly nowMs: () => number,
  ) {
    this.fd = namespace.within(() => new Netlink(RTMGRP_IPV4_ROUTE)).fd;
    growBuffers(this.fd, BUFFER_BYTES);
    this.list();
  }

  read(): void {
    const atMs = this.nowMs();
    reader.drain(this.fd, MOST_AT_ONCE, (datagram) => this.receive(atMs, datagram));
    if (socketDrops(this.fd) === this.drops) return;
    // Notifications were lost, and what still waits is older than a listing will be.
    for (let pass = 0; pass < 2; pass++) reader.drain(this.fd, Infinity, () => undefined);
    this.drops = socketDrops(this.fd);
    this.list();
    this.lateMs = Math.max(this.lateMs, this.nowMs() - atMs);
  }

  /** The largest error in a route's time that lost notifications have caused since the last call. */
  takeLateMs(): number {
    const { lateMs } = this;
    this.lateMs = 0;
    return lateMs;
  }

  /** Each notification is a datagram of its own. */
  private receive(atMs: number, { data, receivedBytes }: Datagram): void {
    const entry = readRoute(data.subarray(NETLINK_HEADER_BYTES, receivedBytes));
    if (entry) this.note(atMs, entry, data.readUInt16LE(4) === RTM_NEWROUTE);
  }

  private note(atMs: number, { address, length, protocol, gateways }: TableEntry, present: boolean): void {
    if (protocol <= RTPROT_STATIC) return;
    // A daemon may repeat the kernel's own route to an attached network.
    const forwards = present && gateways.every((gateway) => gateway.address !== 0);
    if (forwards) this.held[length].add(address | 0);
    else if (!this.held[length].delete(address | 0)) return;
    this.recorder.route(atMs, address, length, forwards ? this.routeThrough(gateways) : null);
  }

  private list(): void {
    const before = this.held;
    const atMs = this.nowMs();
    this.held = prefixSets();
    this.namespace.within(() => forEachRoute((entry) => this.note(atMs, entry, true)));
    before.forEach((addresses, length) => {
      for (const address of addresses)
        if (!this.held[length].has(address)) this.recorder.route(atMs, address >>> 0, length, null);
    });
  }

  private routeThrough(gateways: Gateway[]): ObservedRoute {
    let key = '';
    for (const { device, address } of gateways) key += String.fromCharCode(device, address >>> 16, address);
    let route = this.routes.get(key);
    if (!route) {
      const nextHops = gateways
        .map(({ device, address }) => ({ interface: this.devices.indexOf(device), address }))
        .sort((a, b) => a.interface - b.interface || a.address - b.address);
      this.routes.set(key, (route = { type: null, cost: null, type2Cost: null, nextHops }));
    }
    return route;
  }
}

function prefixSets(): Set<number>[] {
  return Array.from({ length: 33 }, () => new Set<number>());
}
