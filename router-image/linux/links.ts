import { forEachAttribute, Netlink } from './netlink.js';

const RTM_NEWLINK = 16;
const RTM_GETLINK = 18;
const RTMGRP_LINK = 1;
const IFLA_IFNAME = 3;
const IFF_UP = 1;
const IFF_RUNNING = 0x40;
const IFF_LOWER_UP = 0x10000;
const IFINFO_BYTES = 16;

export interface KernelLink {
  name: string;
  index: number;
  carrier: boolean;
}

function readLink(type: number, body: Buffer): KernelLink {
  let name = '';
  forEachAttribute(body, IFINFO_BYTES, body.length, (attribute, start, end) => {
    if (attribute === IFLA_IFNAME) name = body.toString('latin1', start, end - 1);
  });
  const working = IFF_RUNNING | IFF_LOWER_UP;
  const carrier = type === RTM_NEWLINK && (body.readUInt32LE(8) & working) === working;
  return { name, index: body.readInt32LE(4), carrier };
}

export function listLinks(): KernelLink[] {
  const links: KernelLink[] = [];
  Netlink.dump(RTM_GETLINK, 0, IFINFO_BYTES, (type, body) => links.push(readLink(type, body)));
  return links;
}

/** Sets a link up or down without starting `ip`, so that a fault falls when it is due. */
export function setLinkUp(socket: Netlink, index: number, up: boolean): void {
  const body = Uint32Array.of(0, index, up ? IFF_UP : 0, IFF_UP);
  socket.request(RTM_NEWLINK, 0, body, `set a link ${up ? 'up' : 'down'}`);
}

/** Receives the kernel's notice of every change to an interface. */
export class LinkWatcher {
  private readonly socket = new Netlink(RTMGRP_LINK);
  readonly fd = this.socket.fd;

  drain(each: (link: KernelLink) => void): void {
    if (!this.socket.drain((type, body) => each(readLink(type, body)))) listLinks().forEach(each);
  }
}
