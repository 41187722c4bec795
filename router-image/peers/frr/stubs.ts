/** FRR advertises a stub network only for an address that an interface has. */

import { spawnSync } from 'node:child_process';
import { addressAt, formatAddress } from '../../ospf/address.js';
import type { RouterConfig } from '../../ospf/config.js';
import { IP_COMMAND } from '../guest.js';

export interface StubDevice {
  name: string;
  cost: number;
  addresses: { address: number; length: number; area: number }[];
}

/** The loopback for /32s at cost 0, and a device for each other cost. The router ID is the fabric's to set. */
export function stubDevices({ stubs }: RouterConfig): StubDevice[] {
  const devices = new Map<number, StubDevice>();
  for (const stub of stubs.slice(1)) {
    const { cost, length, area } = stub;
    const device = devices.get(cost) ?? { name: cost === 0 ? 'lo' : `stub${cost}`, cost, addresses: [] };
    devices.set(cost, device);
    for (let i = 0; i < stub.count; i++)
      device.addresses.push({ address: addressAt(stub, i) + (length < 31 ? 1 : 0), length, area });
  }
  return [...devices.values()];
}

const addressesOf = (devices: StubDevice[]): string[] =>
  devices.flatMap(({ name, addresses }) =>
    addresses.map(({ address, length }) => `${formatAddress(address)}/${length} dev ${name}`),
  );

function runIp(lines: string[]): void {
  if (lines.length === 0) return;
  const { status, stderr } = spawnSync(IP_COMMAND[0], [...IP_COMMAND.slice(1), '-batch', '-'], {
    input: `${lines.join('\n')}\n`,
  });
  if (status !== 0) throw new Error(`The router's prefixes could not be set up: ${stderr}`);
}

export class StubAddresses {
  private readonly made = new Set(['lo']);
  private held = new Set<string>();

  /** Gives the names of the new ones. They are veths, since not every kernel has dummy devices. */
  makeDevices(config: RouterConfig): string[] {
    const names = stubDevices(config).flatMap(({ name }) => (this.made.has(name) ? [] : name));
    for (const name of names) {
      runIp([`link add name ${name} up type veth peer name ${name}p`, `link set ${name}p up`]);
      this.made.add(name);
    }
    return names;
  }

  setAddresses(config: RouterConfig): void {
    const wanted = new Set(addressesOf(stubDevices(config)));
    runIp([
      ...[...this.held].filter((each) => !wanted.has(each)).map((each) => `address del ${each}`),
      ...[...wanted].filter((each) => !this.held.has(each)).map((each) => `address add ${each}`),
    ]);
    this.held = wanted;
  }
}
