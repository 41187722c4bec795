import { PORTS } from '../line-card/api.js';
import type { FromLineCard, ToLineCard } from '../line-card/api.js';
import { BfdSocket } from '../line-card/bfd-socket.js';
import { Mailbox } from '../line-card/mailbox.js';
import type { Poller } from '../linux/poller.js';
import type { BfdNotice, BfdRequest } from '../ospf/bfd/api.js';
import type { InterfaceConfig } from '../ospf/config.js';
import type { BfdHost, OutgoingPacket } from '../ospf/host.js';
import type { PacketHandler } from '../linux/ip-receiver.js';

export interface BfdListener {
  bfdPacket: PacketHandler;
  bfdNotice(notice: BfdNotice): void;
  lineCardStalled(lengthMs: number, limitMs: number): void;
}

/** A daemon's BFD packets, and its channel to its line card. Neither socket is opened until it is needed. */
export class KernelBfd implements BfdHost {
  private interfaces: InterfaceConfig[] = [];
  private socket: BfdSocket | null = null;
  private mailbox: Mailbox<ToLineCard, FromLineCard> | null = null;
  /** The open sessions, for a line card that starts late. */
  private readonly opened = new Map<string, BfdRequest>();

  constructor(
    private readonly devices: number[],
    private readonly poller: Poller,
    private readonly listener: BfdListener,
  ) {}

  configure(interfaces: InterfaceConfig[]): void {
    this.interfaces = interfaces;
    const own = interfaces.flatMap(({ settings }, index) => (settings.bfd?.offloaded === false ? index : []));
    if (own.length > 0 && !this.socket) {
      const socket = (this.socket = new BfdSocket(this.devices, this.listener.bfdPacket));
      this.poller.onReadable(socket.fd, () => socket.drain());
    }
    this.socket?.listenOn(own);
  }

  send(packet: OutgoingPacket): void {
    this.socket?.send(this.interfaces[packet.interface].address, packet);
  }

  offload(request: BfdRequest): void {
    if (request.type === 'stop') this.opened.clear();
    else {
      const key = `${request.session.interface} ${request.session.neighbor}`;
      if (request.type === 'open') this.opened.set(key, request);
      else this.opened.delete(key);
    }
    if (!this.mailbox) {
      const mailbox = (this.mailbox = new Mailbox(PORTS.daemon, PORTS.lineCard));
      this.poller.onReadable(mailbox.fd, () => mailbox.drain(this.hear));
    }
    this.mailbox.send(request);
  }

  private readonly hear = (message: FromLineCard): void => {
    if (message.type === 'notice') this.listener.bfdNotice(message.notice);
    else if (message.type === 'stall') this.listener.lineCardStalled(message.lengthMs, message.limitMs);
    else for (const request of this.opened.values()) this.mailbox?.send(request);
  };
}
