import { closeSync, readFileSync } from 'node:fs';
import { isIPv4 } from 'node:net';
import { machineMs } from '../control/clock.js';
import { wallOffsetMs } from '../control/wall-clock.js';
import { runBatch } from '../fabric/batch.js';
import { FIRST_TUNNEL_PORT, tunnelName } from '../fabric/layout.js';
import { applySettings, FABRIC_SETTINGS } from '../fabric/sysctls.js';
import type { NetworkNamespace } from '../linux/namespace.js';
import { PortSocket } from '../relay/port-socket.js';
import type { HeardProbe, Probe, TunnelCount, TunnelEnd, Underlay } from './fabric-api.js';

/** To an address that no bridge forwards, with the EtherType that IEEE 802 keeps for experiments. */
const PROBE_HEADER = Buffer.from('0180c200000e' + '020000000000' + '88b5', 'hex');

/** Only the underlay sets a limit, whatever becomes of a link's MTU. */
const DEVICE_MTU = 65_000;

/**
 * Each device lives in the fabric's namespace, and so goes when the fabric does. Only its UDP socket is in the
 * host's, where it was made.
 */
export class Tunnels {
  private socket: PortSocket | null = null;

  constructor(private readonly host: NetworkNamespace) {}

  async create({ address, port }: Underlay, ends: TunnelEnd[]): Promise<void> {
    applySettings(FABRIC_SETTINGS);
    // A frame that is too long must fail the probe, and not pass in fragments.
    const options = `local ${address} dstport ${port} nolearning tos inherit${isIPv4(address) ? ' df set' : ''}`;
    const lines = ends.map(
      ({ tunnel, vni, peer }) =>
        `link add name ${tunnelName(tunnel)} index ${FIRST_TUNNEL_PORT + tunnel} mtu ${DEVICE_MTU} up netns ${process.pid} ` +
        `type vxlan id ${vni} remote ${peer} ${options}`,
    );
    await runBatch('ip', lines, this.host);
    this.socket = new PortSocket(FIRST_TUNNEL_PORT);
    this.socket.wallOffsetMs = wallOffsetMs();
  }

  sendProbes(probes: Probe[]): void {
    for (const { tunnel, bytes } of probes) {
      const frame = Buffer.concat([PROBE_HEADER], PROBE_HEADER.length + bytes);
      frame.writeDoubleLE(machineMs(), PROBE_HEADER.length);
      this.socket?.send(FIRST_TUNNEL_PORT + tunnel, frame);
    }
  }

  heardProbes(): HeardProbe[] {
    const heard: HeardProbe[] = [];
    for (let before = -1; before < heard.length;) {
      before = heard.length;
      this.socket?.drain((port, atMs, frame) => {
        if (!frame.subarray(0, PROBE_HEADER.length).equals(PROBE_HEADER)) return;
        heard.push({
          tunnel: port - FIRST_TUNNEL_PORT,
          bytes: frame.length - PROBE_HEADER.length,
          apparentDelayMs: atMs - frame.readDoubleLE(PROBE_HEADER.length),
        });
      });
    }
    return heard;
  }

  stopProbing(): void {
    if (this.socket) closeSync(this.socket.fd);
    this.socket = null;
  }

  /** A frame that could not be sent counts as sent, since it is one that the other end should have had. */
  counts(): TunnelCount[] {
    const rows = readFileSync('/proc/self/net/dev', 'utf8').matchAll(/^ *tunnel(\d+): *(.+)$/gm);
    return [...rows].map(([, tunnel, figures]) => {
      const columns = figures.split(/ +/).map(Number);
      return { tunnel: Number(tunnel), received: columns[1], sent: columns[9] + columns[10] + columns[11] };
    });
  }
}
