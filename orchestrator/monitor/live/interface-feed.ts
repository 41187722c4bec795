import { networkInterfaces } from 'node:os';
import type { ListenerConfig } from '../../../router-image/listener/config.js';
import type { InterfaceListeners } from '../../../router-image/listener/interface-listeners.js';
import { parseAddress } from '../../../router-image/ospf/address.js';
import type { Authentication } from '../../../router-image/ospf/wire/authentication.js';
import { InputError, MachineError } from '../../errors.js';
import { Journal } from './journal.js';
import type { Feed } from './journal.js';

const DRAIN_MS = 10;
/** Longer than the usual Hello interval, which is how long an adjacency may take to begin. */
const GRACE_MS = 25_000;

export interface InterfaceChoice {
  silent: string[];
  partial: string[];
  /** By default, each interface's address. */
  routerId?: number;
  authentication: Authentication;
}

function partialConfig(name: string, { routerId, authentication }: InterfaceChoice): ListenerConfig {
  const found = networkInterfaces()[name]?.find(({ family }) => family === 'IPv4');
  const address = found && parseAddress(found.address);
  if (!address)
    throw new InputError(
      `${name} needs carrier and an IPv4 address in the router's subnet to hold an adjacency.`,
    );
  return { mode: 'partial', address, routerId: routerId ?? address, settings: { authentication } };
}

async function open(choice: InterfaceChoice, names: string[], journal: Journal): Promise<InterfaceListeners> {
  if (process.platform !== 'linux') {
    throw new MachineError(
      'Listening needs Linux. Here, run: tcpdump -U -w - proto 89 | stormlab monitor --stdin',
    );
  }
  const [{ InterfaceListeners }, { listLinks }] = await Promise.all([
    import('../../../router-image/listener/interface-listeners.js'),
    import('../../../router-image/linux/links.js'),
  ]);
  const links = listLinks();
  const placements = names.map((name, index) => {
    const link = links.find((each) => each.name === name);
    if (!link)
      throw new InputError(
        `There is no interface ${JSON.stringify(name)}. There are ${links.map((each) => each.name).join(', ')}.`,
      );
    if (names.indexOf(name) < index) throw new InputError(`${name} is named twice.`);
    return {
      device: link.index,
      config: index < choice.silent.length ? { mode: 'silent' as const } : partialConfig(name, choice),
    };
  });
  try {
    return new InterfaceListeners(placements, journal.add);
  } catch (error) {
    throw new MachineError(
      `${(error as Error).message}. Listening needs root, or the capability CAP_NET_RAW.`,
    );
  }
}

/** Listens on this host until the process ends. */
export async function interfaceFeed(choice: InterfaceChoice): Promise<Feed> {
  const names = [...choice.silent, ...choice.partial];
  const journal = new Journal(names);
  const sockets = await open(choice, names, journal);
  const soundAtMs = names.map(() => performance.now());
  setInterval(() => sockets.drain(), DRAIN_MS).unref();
  return {
    name: '',
    async page(cursor) {
      const untilMs = Date.now();
      sockets.drain();
      const troubles = sockets.listeners.flatMap(({ obstacle }, index) => {
        if (obstacle === null) soundAtMs[index] = performance.now();
        return performance.now() - soundAtMs[index] > GRACE_MS
          ? [`${names[index]} gets no flooding: ${obstacle}`]
          : [];
      });
      if (sockets.drops() > 0) troubles.push('the listener was too slow, and the kernel dropped packets');
      return journal.page(cursor, untilMs, troubles);
    },
  };
}
