import { machineMs } from '../control/clock.js';
import { PolledChannel } from '../control/polled-channel.js';
import { NetworkNamespace } from '../linux/namespace.js';
import { Poller } from '../linux/poller.js';
import { LineCard } from '../ospf/bfd/line-card.js';
import { bfdSlackMs } from '../ospf/settings.js';
import { PORTS } from './api.js';
import type { FromLineCard, LineCardsApi, ToLineCard } from './api.js';
import { BfdSocket } from './bfd-socket.js';
import { Mailbox } from './mailbox.js';

/** Two for each of more routers than a host can hold, and the channel's. */
const MOST_DESCRIPTORS = 20_002;
/** A turn of the loop may take this much longer than it meant to sleep. */
const TURN_MS = 5;

interface Attached {
  card: LineCard;
  mailbox: Mailbox<FromLineCard, ToLineCard>;
  /** The longest stall that its sessions allow. */
  limitMs: number;
}

/** The line cards of one host's routers. It is in no router's cgroup, so no `cpu` limit holds it up. */
export class LineCards implements LineCardsApi {
  private readonly poller = new Poller(MOST_DESCRIPTORS);
  private readonly attached: Attached[] = [];
  /** Time that the host has taken from this process. The cards' clock leaves it out, so a stall expires no session here. */
  private lostMs = 0;
  private turnEndsMs = Infinity;

  constructor() {
    new PolledChannel(this.poller, this);
  }

  attach(pid: number, devices: number[]): void {
    const sources: number[] = [];
    const [socket, mailbox] = new NetworkNamespace(pid).within(
      () =>
        [
          new BfdSocket(devices, (...packet) => card.receive(this.nowMs(), ...packet)),
          new Mailbox<FromLineCard, ToLineCard>(PORTS.lineCard, PORTS.daemon),
        ] as const,
    );
    const card: LineCard = new LineCard({
      random: Math.random,
      send: (packet) => socket.send(sources[packet.interface], packet),
      notify: (notice) => mailbox.send({ type: 'notice', notice }),
    });
    const attached = { card, mailbox, limitMs: Infinity };
    const obey = (request: ToLineCard): void => {
      if (request.type === 'open') {
        sources[request.session.interface] = request.session.source;
        attached.limitMs = Math.min(attached.limitMs, bfdSlackMs(request.session));
      }
      card.request(this.nowMs(), request);
    };
    this.poller.onReadable(mailbox.fd, () => mailbox.drain(obey));
    this.poller.onReadable(socket.fd, () => socket.drain());
    this.attached.push(attached);
    mailbox.send({ type: 'ready' });
  }

  run(): never {
    for (;;) {
      const nowMs = this.nowMs();
      let dueMs = Infinity;
      for (const { card } of this.attached) {
        card.step(nowMs);
        dueMs = Math.min(dueMs, card.dueMs);
      }
      this.turnEndsMs = dueMs + TURN_MS;
      this.poller.turn(dueMs - this.nowMs());
    }
  }

  private nowMs(): number {
    const nowMs = machineMs() - this.lostMs;
    const lengthMs = nowMs - this.turnEndsMs;
    if (lengthMs <= 0) return nowMs;
    this.lostMs += lengthMs;
    for (const { mailbox, limitMs } of lengthMs > TURN_MS ? this.attached : [])
      if (lengthMs > limitMs) mailbox.send({ type: 'stall', lengthMs, limitMs });
    return this.turnEndsMs;
  }
}
