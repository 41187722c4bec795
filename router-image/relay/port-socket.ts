import { machineMs } from '../control/clock.js';
import { CONTROL_DATA, DatagramReader } from '../linux/datagrams.js';
import { checked, ERRNO, errno, libc } from '../linux/libc.js';
import {
  AF_PACKET,
  attachFilter,
  BPF,
  growBuffers,
  openSocket,
  setOption,
  SOCK_RAW,
  socketDrops,
  SOL_SOCKET,
} from '../linux/socket.js';

const ETH_P_ALL = 0x0300;
const SO_TIMESTAMPNS = 35;
const PACKET_OUTGOING = 4;
const BUFFER_BYTES = 128 * 1024 * 1024;
/** Packets that have fallen due wait for no more than this many to be read. */
const MOST_PER_TURN = 256;
/** The two clocks are read in whole milliseconds and fractions; a larger difference means that one was set. */
const CLOCK_STEP_MS = 2;

/** One packet socket for all the ports of the fabric's namespace. */
export class PortSocket {
  readonly fd = openSocket(AF_PACKET, SOCK_RAW, 0);
  /** Added to the machine's clock, this gives the time since 1970, in which the kernel stamps packets. */
  wallOffsetMs = performance.timeOrigin + performance.now() - machineMs();
  private readonly reader = new DatagramReader(32);
  /** struct sockaddr_ll */
  private readonly address = new Int32Array(5);
  private sendDrops = 0;

  /** Hears what routers send to the ports whose index is `firstPort` or more. */
  constructor(firstPort: number) {
    growBuffers(this.fd, BUFFER_BYTES);
    setOption(this.fd, SOL_SOCKET, SO_TIMESTAMPNS, 1);
    attachFilter(this.fd, [
      BPF.loadPacketType,
      BPF.ifEqual(PACKET_OUTGOING, 3, 0),
      BPF.loadInterface,
      BPF.ifAtLeast(firstPort, 0, 1),
      BPF.accept,
      BPF.reject,
    ]);
    this.address[0] = AF_PACKET | (ETH_P_ALL << 16);
    checked(libc.bind(this.fd, this.address, this.address.byteLength), 'bind a packet socket');
    this.address[0] = AF_PACKET;
  }

  /** The time is when the router sent the frame, so that a delay does not grow by the wait to be read. */
  drain(each: (port: number, atMs: number, frame: Buffer) => void): void {
    const offsetMs = Date.now() + 0.5 - machineMs();
    if (Math.abs(offsetMs - this.wallOffsetMs) > CLOCK_STEP_MS) this.confirmClockStep();
    this.reader.drain(this.fd, MOST_PER_TURN, (datagram) => {
      const { control, name } = datagram;
      const stampMs =
        control.readUInt32LE(CONTROL_DATA) * 1000 + control.readUInt32LE(CONTROL_DATA + 8) / 1e6;
      each(name.readInt32LE(4), stampMs - this.wallOffsetMs, datagram.copy(0, datagram.receivedBytes));
    });
  }

  send(port: number, frame: Buffer): void {
    const { address } = this;
    address[1] = port;
    if (libc.sendto(this.fd, frame, frame.length, 0, address, address.byteLength) >= 0) return;
    // Any other failure is a port that has just gone down, or a frame too long for the router's MTU.
    if (errno() === ERRNO.EAGAIN || errno() === ERRNO.ENOMEM) this.sendDrops++;
  }

  drops(): number {
    return this.sendDrops + socketDrops(this.fd);
  }

  /** Being preempted between two readings also looks like a step of the clock, so this reads again. */
  private confirmClockStep(): void {
    const beforeMs = machineMs();
    const offsetMs = Date.now() + 0.5 - beforeMs;
    const undisturbed = machineMs() - beforeMs < 0.1;
    if (undisturbed && Math.abs(offsetMs - this.wallOffsetMs) > CLOCK_STEP_MS) this.wallOffsetMs = offsetMs;
  }
}
