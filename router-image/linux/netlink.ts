import { closeSync } from 'node:fs';
import { checked, ERRNO, errno, errnoName, libc } from './libc.js';
import { AF_NETLINK, openSocket, setOption, SOCK_RAW } from './socket.js';

export const NETLINK_HEADER_BYTES = 16;
export const NLMSG_ERROR = 2;
export const NLM_F_REQUEST = 1;
export const NLM_F_CREATE = 0x400;

const NLMSG_DONE = 3;
const NLM_F_DUMP = 0x300;
const SOL_NETLINK = 270;
const NETLINK_CAP_ACK = 10;

const inbox = Buffer.allocUnsafeSlow(64 * 1024);
const aligned = (bytes: number): number => (bytes + 3) & ~3;

/** `body` is valid only during the call. */
export type MessageHandler = (type: number, body: Buffer) => void;

/** Calls `each` with the type and the bounds of every attribute between two offsets. */
export function forEachAttribute(
  body: Buffer,
  start: number,
  end: number,
  each: (type: number, start: number, end: number) => void,
): void {
  for (let at = start; at + 4 <= end; at += aligned(Math.max(body.readUInt16LE(at), 4))) {
    each(body.readUInt16LE(at + 2), at + 4, at + body.readUInt16LE(at));
  }
}

/** An rtnetlink socket, which stays in the network namespace where it was opened. */
export class Netlink {
  readonly fd = openSocket(AF_NETLINK, SOCK_RAW, 0);

  constructor(groups = 0) {
    const address = Uint32Array.of(AF_NETLINK, 0, groups);
    checked(libc.bind(this.fd, address, address.byteLength), 'bind a netlink socket');
    setOption(this.fd, SOL_NETLINK, NETLINK_CAP_ACK, 1);
  }

  /** The kernel has carried out every request by the time this returns. */
  send(messages: ArrayBufferView, bytes: number): void {
    checked(libc.write(this.fd, messages, bytes), 'write to netlink');
  }

  /** One request, which throws if it is refused. */
  request(type: number, flags: number, body: ArrayBufferView, doing: string): void {
    const message = Buffer.alloc(NETLINK_HEADER_BYTES + body.byteLength);
    message.writeUInt32LE(message.length, 0);
    message.writeUInt16LE(type, 4);
    message.writeUInt16LE(NLM_F_REQUEST | flags, 6);
    message.set(new Uint8Array(body.buffer, body.byteOffset, body.byteLength), NETLINK_HEADER_BYTES);
    this.send(message, message.length);
    this.drain((_, refusal) => {
      throw new Error(`Could not ${doing}: ${errnoName(-refusal.readInt32LE(0))}`);
    });
  }

  close(): void {
    closeSync(this.fd);
  }

  /** Reads all that waits. False if the kernel had to drop some of it. */
  drain(each: MessageHandler): boolean {
    let complete = true;
    for (;;) {
      const bytes = libc.read(this.fd, inbox, inbox.length);
      if (bytes < 0 && errno() !== ERRNO.ENOBUFS) return complete;
      if (bytes < 0) complete = false;
      for (let at = 0; at < bytes; at += aligned(inbox.readUInt32LE(at))) {
        each(
          inbox.readUInt16LE(at + 4),
          inbox.subarray(at + NETLINK_HEADER_BYTES, at + inbox.readUInt32LE(at)),
        );
      }
    }
  }

  /** Lists a kind of object in this thread's network namespace. Each kind has a header of its own size. */
  static dump(type: number, family: number, headerBytes: number, each: MessageHandler): void {
    const socket = new Netlink();
    try {
      const request = new Uint32Array((NETLINK_HEADER_BYTES + headerBytes) / 4);
      request.set([request.byteLength, type | ((NLM_F_REQUEST | NLM_F_DUMP) << 16), 0, 0, family]);
      socket.send(request, request.byteLength);
      socket.drain((kind, body) => {
        if (kind === NLMSG_ERROR)
          throw new Error(`Netlink refused a listing: ${errnoName(-body.readInt32LE(0))}`);
        if (kind !== NLMSG_DONE) each(kind, body);
      });
    } finally {
      socket.close();
    }
  }
}
