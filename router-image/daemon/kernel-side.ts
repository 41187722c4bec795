import type { Logger } from 'pino';
import { errnoName } from '../linux/libc.js';
import { LinkWatcher, listLinks } from '../linux/links.js';
import type { Poller } from '../linux/poller.js';
import type { InterfaceConfig } from '../ospf/config.js';
import { KernelBfd, type BfdListener } from './kernel-bfd.js';
import { KernelTable } from './kernel-table.js';
import { OspfSockets } from './ospf-sockets.js';
import type { PacketHandler } from '../linux/ip-receiver.js';

export interface MachineListener extends BfdListener {
  packet: PacketHandler;
  carrier(interfaceIndex: number, up: boolean): void;
}

/** The kernel's side of a router, which outlives a crash: its interfaces, sockets and forwarding table. */
export class KernelSide {
  readonly carrier: boolean[];
  readonly sockets: OspfSockets;
  readonly bfd: KernelBfd;
  readonly table: KernelTable;

  constructor(interfaces: InterfaceConfig[], poller: Poller, listener: MachineListener, log: Logger) {
    // Listening starts before the listing, so that no change falls between the two.
    const watcher = new LinkWatcher();
    const present = new Map(listLinks().map((link) => [link.name, link]));
    const links = interfaces.map(({ name }) => {
      const link = present.get(name);
      if (!link) throw new Error(`There is no interface named ${name}`);
      return link;
    });
    const devices = links.map((link) => link.index);
    this.carrier = links.map((link) => link.carrier);
    const sockets = (this.sockets = new OspfSockets(devices, interfaces, listener.packet));
    this.bfd = new KernelBfd(devices, poller, listener);
    const table = (this.table = new KernelTable(devices, interfaces, this.carrier));

    poller.onReadable(watcher.fd, () =>
      watcher.drain(({ index: device, carrier }) => {
        const index = devices.indexOf(device);
        if (index < 0 || this.carrier[index] === carrier) return;
        this.carrier[index] = carrier;
        table.carrierChanged(index);
        listener.carrier(index, carrier);
      }),
    );
    poller.onReadable(sockets.urgent, () => sockets.drain(sockets.urgent));
    poller.onReadable(sockets.ordinary, () => sockets.drain(sockets.ordinary));
    poller.onReadable(table.writer.fd, () => {
      const codes = table.writer.refusals();
      if (codes.length > 0) log.warn(`The kernel refused ${codes.length} routes: ${errnoName(codes[0])}`);
    });
  }
}
