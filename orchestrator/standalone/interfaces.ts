import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import type { Logger } from 'pino';
import { parseAddress } from '../../router-image/ospf/address.js';
import type { InterfaceConfig } from '../../router-image/ospf/config.js';
import { MachineError } from '../errors.js';
import { missingPrograms, systemPath } from '../runtimes/real-time/host-programs.js';

const POLL_MS = 250;

interface Listed {
  ifname: string;
  mtu: number;
  addr_info: { local: string; prefixlen: number }[];
}

/** Waits until each has an IPv4 address, since other labs wire a container only after they have started it. */
export async function withKernelAddresses(
  wanted: InterfaceConfig[],
  log: Logger,
  signal: AbortSignal,
): Promise<InterfaceConfig[]> {
  const missing = missingPrograms('ip');
  if (missing) throw new MachineError(`${missing}.`);
  for (let told = ''; ; await sleep(POLL_MS, null, { signal })) {
    const { stdout } = await execa('ip', ['-4', '-json', 'address'], { env: { PATH: systemPath() } });
    const present = new Map((JSON.parse(stdout) as Listed[]).map((each) => [each.ifname, each]));
    const absent = wanted
      .map(({ name }) => name)
      .filter((name) => !present.has(name))
      .join(', ');
    if (absent && absent !== told) log.info(`Waiting for an IPv4 address on ${(told = absent)}`);
    if (absent) continue;
    return wanted.map((each) => {
      const {
        mtu,
        addr_info: [{ local, prefixlen }],
      } = present.get(each.name) as Listed;
      return {
        ...each,
        mtu: Math.min(mtu, 0xffff),
        address: parseAddress(local) as number,
        prefixLength: prefixlen,
        ...(prefixlen === 32 && each.type === 'point-to-point' && { unnumbered: true }),
      };
    });
  }
}
