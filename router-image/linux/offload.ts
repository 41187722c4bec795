import { closeSync } from 'node:fs';
import { checked, libc, pinned, writePointer } from './libc.js';
import { AF_INET, openSocket, SOCK_DGRAM } from './socket.js';

const SIOCETHTOOL = 0x8946;
const ETHTOOL_STXCSUM = 0x17;

const setting = pinned(8);
setting.writeUInt32LE(ETHTOOL_STXCSUM, 0);

/** A veth leaves TCP and UDP checksums blank, which is wrong once a frame is copied out of the kernel. */
export function fillInChecksums(interfaceNames: string[]): void {
  const fd = openSocket(AF_INET, SOCK_DGRAM, 0);
  for (const name of interfaceNames) {
    const request = pinned(40);
    request.write(name, 'latin1');
    writePointer(request, 16, setting);
    checked(libc.ioctl(fd, SIOCETHTOOL, request), `turn off checksum offload on ${name}`);
  }
  closeSync(fd);
}
