import { Agenda } from '../agenda.js';
import { machineMs } from '../control/clock.js';
import { encodeFrame } from '../control/frames.js';
import { PolledChannel } from '../control/polled-channel.js';
import { CAPTURE_RECORD } from '../fabric/api.js';
import type { CaptureNotice, LinkTotals, Shaping, WiredMonitor } from '../fabric/api.js';
import { FIRST_BRIDGED_PORT, FIRST_RELAYED_PORT } from '../fabric/layout.js';
import type { Link } from '../fabric/layout.js';
import { Poller } from '../linux/poller.js';
import type { RelayApi } from './api.js';
import { Line } from './line.js';
import { Listeners } from './listeners.js';
import { PortSocket } from './port-socket.js';

/** A packet is late if it is overdue by this much, and by a tenth of its link's delay. */
const LATE_MS = 10;
const CAPTURE_WAIT_MS = 100;
const CAPTURE_BATCH = 1000;
const TOS_OFFSET = 15;

interface Port {
  index: number;
  link: number;
  /** The last four bytes of the router's MAC address. */
  address: number;
  /** Every port of its link. */
  segment: Port[];
  /** Where the link leads to other hosts. */
  tunnels: { index: number; addresses: Set<number> }[];
  /** Null on a bridge, where the relay only listens. */
  line: Line<Buffer> | null;
  carrier: boolean;
  /** Frames on their way are lost when this changes. */
  resets: number;
}

/** What is due at some time: the arrival of a frame or, with no frame, a call of a line's `wake`. */
interface Due {
  slot: number;
  port: Port;
  frame: Buffer | null;
  resets: number;
}

/** Carries the frames of impaired links where the kernel has no netem, and captures those of any link. */
export class Relay implements RelayApi {
  private readonly poller = new Poller();
  private readonly channel = new PolledChannel(this.poller, this);
  private readonly agenda = new Agenda<Due>();
  private readonly ports = new Map<number, Port>();
  /** By tunnel: the first port of its link. */
  private readonly portOfTunnel = new Map<number, Port>();
  private readonly counts = { relayedPackets: 0, relayLatePackets: 0, relayWorstLateMs: 0 };
  private socket: PortSocket | null = null;
  private captured: Buffer[] | null = null;
  private listeners: Listeners | null = null;
  private flushAtMs = Infinity;

  connect(links: Link[], capture: boolean, monitors: WiredMonitor[]): void {
    links.forEach(({ coupling, ends, tunnels: tunnelPorts }, link) => {
      const segment: Port[] = [];
      const tunnels = tunnelPorts.map(({ port, beyond }) => ({
        index: port,
        addresses: new Set(beyond.map(({ address }) => address)),
      }));
      for (const { port: index, address, shaping } of ends) {
        const port: Port = { index, link, address, segment, tunnels, line: null, carrier: true, resets: 0 };
        if (coupling === 'relay') port.line = this.lineFrom(port, shaping);
        segment.push(port);
        this.ports.set(index, port);
      }
      for (const { index } of tunnels) this.portOfTunnel.set(index, segment[0]);
    });
    this.captured = capture ? [] : null;
    if (monitors.length > 0) {
      this.listeners = new Listeners(monitors, (link, frame) => socket.send(links[link].ends[0].port, frame));
    }
    const socket = (this.socket = new PortSocket(
      capture || this.listeners ? FIRST_BRIDGED_PORT : FIRST_RELAYED_PORT,
    ));
    this.poller.onReadable(socket.fd, () => socket.drain(this.receive));
  }

  shape(index: number, shaping: Shaping): void {
    const line = this.ports.get(index)?.line;
    if (line) line.shaping = shaping;
  }

  carrier(index: number, up: boolean): void {
    const port = this.ports.get(index);
    if (!port || port.carrier === up) return;
    port.carrier = up;
    port.resets++;
    port.line?.reset();
  }

  totals(): LinkTotals {
    let linkQueueDrops = 0;
    for (const { line } of this.ports.values()) linkQueueDrops += line?.queueDrops ?? 0;
    return { ...this.counts, linkQueueDrops, hostDrops: this.socket?.drops() ?? 0 };
  }

  flushCapture(): void {
    this.listeners?.report(machineMs());
    this.flush();
  }

  run(): never {
    const { agenda } = this;
    for (;;) {
      this.poller.turn(Math.min(agenda.firstKey, this.flushAtMs) - machineMs());
      for (let nowMs = machineMs(); agenda.firstKey <= nowMs; nowMs = machineMs()) {
        const dueMs = agenda.firstKey;
        const { port, frame, resets } = agenda.take();
        if (resets !== port.resets) continue;
        if (frame) this.deliver(port, frame, nowMs, nowMs - dueMs);
        else port.line?.wake(dueMs);
      }
      if (machineMs() >= this.flushAtMs) this.flush();
    }
  }

  private flush(): void {
    this.flushAtMs = Infinity;
    const heard = this.listeners?.records.splice(0) ?? [];
    const captured = this.captured?.splice(0) ?? [];
    if (heard.length + captured.length === 0) return;
    this.channel.send(encodeFrame({ captured: true, heard } satisfies CaptureNotice, ...captured));
  }

  private lineFrom(port: Port, shaping: Shaping): Line<Buffer> {
    const alarm: Due = { slot: -1, port, frame: null, resets: 0 };
    const owner = {
      random: Math.random,
      bytesOf: (frame: Buffer) => frame.length,
      tosOf: (frame: Buffer) => frame[TOS_OFFSET],
      withBitFlipped: (frame: Buffer, bit: number) => {
        const copy = Buffer.from(frame);
        copy[bit >> 3] ^= 1 << (bit & 7);
        return copy;
      },
      deliver: (atMs: number, frame: Buffer) =>
        this.agenda.put({ slot: -1, port, frame, resets: port.resets }, atMs),
      wakeAt: (atMs: number) => {
        alarm.resets = port.resets;
        this.agenda.put(alarm, atMs);
      },
    };
    return new Line(owner, shaping);
  }

  private readonly receive = (index: number, atMs: number, frame: Buffer): void => {
    const port = this.ports.get(index);
    if (port?.line) port.line.send(atMs, frame);
    else if (port) this.capture(port, atMs, frame);
    else this.receiveFromTunnel(this.portOfTunnel.get(index), atMs, frame);
  };

  /** A frame from another host was impaired there, and captured there. */
  private receiveFromTunnel(port: Port | undefined, atMs: number, frame: Buffer): void {
    if (port?.line) this.sendOn(port.segment, null, frame);
    if (port) this.listen(port.link, atMs, frame);
  }

  private sendOn(segment: Port[], from: Port | null, frame: Buffer): void {
    const toAll = (frame[0] & 1) === 1;
    const destination = frame.readUInt32BE(2);
    for (const port of segment) {
      if (port === from || !port.carrier || !(toAll || port.address === destination)) continue;
      this.socket?.send(port.index, frame);
    }
    if (!from) return;
    for (const { index, addresses } of from.tunnels)
      if (toAll || addresses.has(destination)) this.socket?.send(index, frame);
  }

  private deliver(from: Port, frame: Buffer, nowMs: number, lateMs: number): void {
    this.sendOn(from.segment, from, frame);
    const { counts } = this;
    counts.relayedPackets++;
    if (lateMs > LATE_MS && lateMs * 10 > (from.line?.shaping.delayMs ?? 0)) counts.relayLatePackets++;
    counts.relayWorstLateMs = Math.max(counts.relayWorstLateMs, lateMs);
    this.capture(from, nowMs, frame);
  }

  private listen(link: number, atMs: number, frame: Buffer): void {
    this.listeners?.hear(link, atMs, frame);
    if (this.listeners?.records.length) this.flushAtMs = Math.min(this.flushAtMs, atMs + CAPTURE_WAIT_MS);
  }

  private capture({ link }: Port, atMs: number, frame: Buffer): void {
    this.listen(link, atMs, frame);
    if (!this.captured || !this.socket) return;
    const record = Buffer.allocUnsafe(CAPTURE_RECORD.frame);
    record.writeUInt32LE(link, CAPTURE_RECORD.link);
    record.writeUInt32LE(frame.length, CAPTURE_RECORD.length);
    record.writeDoubleLE(atMs + this.socket.wallOffsetMs, CAPTURE_RECORD.atMs);
    if (this.captured.push(record, frame) >= CAPTURE_BATCH) this.flush();
    else this.flushAtMs = Math.min(this.flushAtMs, atMs + CAPTURE_WAIT_MS);
  }
}
