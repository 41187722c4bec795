import { checked, libc, pinned, writePointer } from './libc.js';

export const AF_UNIX = 1;
export const AF_INET = 2;
export const AF_NETLINK = 16;
export const AF_PACKET = 17;
export const SOCK_STREAM = 1;
export const SOCK_DGRAM = 2;
export const SOCK_RAW = 3;
export const SOL_SOCKET = 1;
export const SOL_IP = 0;
export const IP_OPTION = {
  TOS: 1,
  TTL: 2,
  PKTINFO: 8,
  MTU_DISCOVER: 10,
  MULTICAST_LOOP: 34,
  ADD_MEMBERSHIP: 35,
} as const;

const SOCK_NONBLOCK = 0x800;
const SOCK_CLOEXEC = 0x80000;
const SO_SNDBUF = 7;
const SO_RCVBUF = 8;
const SO_ATTACH_FILTER = 26;
const SO_SNDBUFFORCE = 32;
const SO_RCVBUFFORCE = 33;
const SO_MEMINFO = 55;
const SK_MEMINFO_DROPS = 8;

export function openSocket(domain: number, type: number, protocol: number): number {
  return checked(libc.socket(domain, type | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol), 'open a socket');
}

/** struct sockaddr_in. */
export function inetAddress(address: number, port: number): Buffer {
  const bytes = Buffer.alloc(16);
  bytes.writeUInt16LE(AF_INET, 0);
  bytes.writeUInt16BE(port, 2);
  bytes.writeUInt32BE(address, 4);
  return bytes;
}

export function setOption(fd: number, level: number, name: number, value: number | Buffer): void {
  const bytes = typeof value === 'number' ? Int32Array.of(value) : value;
  checked(libc.setsockopt(fd, level, name, bytes, bytes.byteLength), `set socket option ${level}/${name}`);
}

/** Only real root may pass net.core.rmem_max and wmem_max; others get as much as those allow. */
export function growBuffers(fd: number, bytes: number): void {
  for (const [forced, plain] of [
    [SO_RCVBUFFORCE, SO_RCVBUF],
    [SO_SNDBUFFORCE, SO_SNDBUF],
  ]) {
    if (libc.setsockopt(fd, SOL_SOCKET, forced, Int32Array.of(bytes), 4) < 0) {
      setOption(fd, SOL_SOCKET, plain, bytes);
    }
  }
}

export function receiveBufferBytes(fd: number): number {
  const bytes = Int32Array.of(0);
  checked(libc.getsockopt(fd, SOL_SOCKET, SO_RCVBUF, bytes, Uint32Array.of(4)), 'read the size of a buffer');
  return bytes[0];
}

const memoryInfo = new Uint32Array(SK_MEMINFO_DROPS + 1);
const memoryInfoLength = Uint32Array.of(memoryInfo.byteLength);

/** Packets that found the socket's receive buffer full. */
export function socketDrops(fd: number): number {
  checked(libc.getsockopt(fd, SOL_SOCKET, SO_MEMINFO, memoryInfo, memoryInfoLength), 'count dropped packets');
  return memoryInfo[SK_MEMINFO_DROPS];
}

/** One instruction of classic BPF. Jumps count from the next instruction. */
export type Instruction = readonly [code: number, ifTrue: number, ifFalse: number, operand: number];

const ANCILLARY = 0xfffff000;

export const BPF = {
  loadProtocol: [0x20, 0, 0, ANCILLARY],
  loadByte: (offset: number): Instruction => [0x30, 0, 0, offset],
  loadPacketType: [0x20, 0, 0, ANCILLARY + 4],
  loadInterface: [0x20, 0, 0, ANCILLARY + 8],
  /** Two instructions, which load the byte at this offset after the IP header. */
  loadPayloadByte: (offset: number): Instruction[] => [
    [0xb1, 0, 0, 0],
    [0x50, 0, 0, offset],
  ],
  jump: (by: number): Instruction => [0x05, 0, 0, by],
  ifEqual: (value: number, ifTrue: number, ifFalse: number): Instruction => [0x15, ifTrue, ifFalse, value],
  ifAtLeast: (value: number, ifTrue: number, ifFalse: number): Instruction => [0x35, ifTrue, ifFalse, value],
  accept: [0x06, 0, 0, 0x7fffffff],
  reject: [0x06, 0, 0, 0],
} as const;

export function attachFilter(fd: number, program: readonly Instruction[]): void {
  // One allocation holds struct sock_fprog and the code that it points to, which keeps the code alive.
  const memory = pinned(16 + program.length * 8);
  const code = memory.subarray(16);
  program.forEach(([operation, ifTrue, ifFalse, operand], index) => {
    code.writeUInt16LE(operation, index * 8);
    code[index * 8 + 2] = ifTrue;
    code[index * 8 + 3] = ifFalse;
    code.writeUInt32LE(operand, index * 8 + 4);
  });
  memory.writeUInt16LE(program.length, 0);
  writePointer(memory, 8, code);
  setOption(fd, SOL_SOCKET, SO_ATTACH_FILTER, memory.subarray(0, 16));
}
