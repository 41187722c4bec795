/** The only module that touches koffi. Structures elsewhere are laid out for 64-bit little-endian Linux. */

import koffi from 'koffi';

if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) {
  throw new Error(`Routers run on Linux on x64 or arm64, not on ${process.platform} on ${process.arch}`);
}

/** The process's own symbols, so that the C library's file name does not matter. */
const library = koffi.load(null);

type Bytes = ArrayBufferView;

interface Libc {
  socket(domain: number, type: number, protocol: number): number;
  bind(fd: number, address: Bytes, length: number): number;
  connect(fd: number, address: Bytes, length: number): number;
  setsockopt(fd: number, level: number, name: number, value: Bytes, length: number): number;
  getsockopt(fd: number, level: number, name: number, value: Bytes, length: Bytes): number;
  sendto(fd: number, data: Bytes, length: number, flags: number, to: Bytes | null, toLength: number): number;
  sendmsg(fd: number, message: Bytes, flags: number): number;
  recvmmsg(fd: number, messages: Bytes, count: number, flags: number, timeout: null): number;
  read(fd: number, data: Bytes, length: number): number;
  write(fd: number, data: Bytes, length: number): number;
  ppoll(fds: Bytes, count: number, timeout: Bytes | null, signals: null): number;
  ioctl(fd: number, request: number, argument: Bytes): number;
  fcntl(fd: number, command: number, argument: number): number;
  fallocate(fd: number, mode: number, offset: number, length: number): number;
  setns(fd: number, type: number): number;
  syscall(number: number, first: number, second: number, third: number): number;
  unshare(flags: number): number;
  mount(source: string | null, target: string, type: string | null, flags: number, data: null): number;
}

export const libc: Libc = {
  socket: library.func('int socket(int, int, int)'),
  bind: library.func('int bind(int, void *, int)'),
  connect: library.func('int connect(int, void *, int)'),
  setsockopt: library.func('int setsockopt(int, int, int, void *, int)'),
  getsockopt: library.func('int getsockopt(int, int, int, void *, void *)'),
  sendto: library.func('long sendto(int, void *, size_t, int, void *, int)'),
  sendmsg: library.func('long sendmsg(int, void *, int)'),
  recvmmsg: library.func('int recvmmsg(int, void *, int, int, void *)'),
  read: library.func('long read(int, void *, size_t)'),
  write: library.func('long write(int, void *, size_t)'),
  ppoll: library.func('int ppoll(void *, unsigned long, void *, void *)'),
  ioctl: library.func('int ioctl(int, unsigned long, void *)'),
  fcntl: library.func('int fcntl(int, int, long)'),
  syscall: library.func('long syscall(long, long, long, long)'),
  fallocate: library.func('int fallocate(int, int, long, long)'),
  setns: library.func('int setns(int, int)'),
  unshare: library.func('int unshare(int)'),
  mount: library.func('int mount(const char *, const char *, const char *, unsigned long, void *)'),
};

export const ERRNO: Readonly<Record<string, number>> = koffi.os.errno;

export function errno(): number {
  return koffi.errno();
}

export function errnoName(code: number): string {
  return Object.keys(ERRNO).find((name) => ERRNO[name] === code) ?? `errno ${code}`;
}

/** Gives back a call's result, or throws its errno. */
export function checked(result: number, doing: string): number {
  if (result < 0) throw new Error(`Could not ${doing}: ${errnoName(errno())}`);
  return result;
}

/** Zeroed memory that never moves, so that its address may stand in a C structure. Pages cost only once used. */
export function pinned(bytes: number): Buffer {
  return Buffer.from(new ArrayBuffer(bytes));
}

/** Writes a pointer. The caller keeps `target` alive for as long as the pointer is in use. */
export function writePointer(structure: Buffer, offset: number, target: Buffer): void {
  structure.writeBigUInt64LE(koffi.address(target), offset);
}
