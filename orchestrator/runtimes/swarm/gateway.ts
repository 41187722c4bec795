import { randomBytes } from 'node:crypto';
import type {
  AgentConnected,
  Destination,
  FromGateway,
  GatewayAccess,
  ToGateway,
} from '../../../router-image/swarm/api.js';
import { Channels } from '../../../router-image/swarm/channels.js';
import type { Channel } from '../../../router-image/swarm/channels.js';
import { IdleTimer } from '../../../router-image/swarm/idle-timer.js';
import { MachineError } from '../../errors.js';
import { gatewayContainer } from '../docker/containers.js';
import { attach, demultiplex } from '../docker/streams.js';
import type { Manager } from './manager.js';

/** A task that has connected to the gateway. */
export interface Agent extends AgentConnected {
  /** Settles with the cause, should it be lost. */
  gone: Promise<string>;
  dial(to: Destination): Channel;
  disconnect(): void;
}

export interface Gateway {
  access: GatewayAccess;
  /** Settles if the gateway or the manager goes, before any agent's `gone` does. */
  lost: Promise<MachineError>;
  close(): void;
}

function lastMessage(log: string): string {
  const line = log.trim().split('\n').at(-1) ?? '';
  return /"msg":"(.*)"/.exec(line)?.[1] ?? line;
}

/** A plain container on the manager, which like a docker run's fabric lives only while it is attached to. */
export async function startGateway(
  manager: Manager,
  { run, image, port }: { run: string; image: string; port: number },
  onAgent: (agent: Agent) => void,
): Promise<Gateway> {
  const { docker, address } = manager;
  const container = await docker.createContainer(gatewayContainer(run, image));
  const stream = await attach(docker, container.id);
  let listening: (port: number) => void = () => undefined;
  const channels = new Channels<FromGateway, ToGateway>(
    'caller',
    (frame) => stream.write(frame),
    (news, channel) => {
      if (news.type === 'listening') return listening(news.port);
      onAgent({
        ...news,
        gone: channel.gone,
        dial: (to) => channels.open({ type: 'dial', task: news.task, to }),
        disconnect: () => channel.destroy(),
      });
    },
  );
  let log = '';
  let cause = 'its engine or its gateway has stopped';
  let idleTimer: IdleTimer | null = null;
  const onOutput = (chunk: Buffer): void => {
    idleTimer ??= new IdleTimer((reason) => {
      cause = reason;
      stream.destroy();
    });
    idleTimer.reset();
    channels.receive(chunk);
  };
  demultiplex(docker, stream, onOutput, (chunk) => (log += chunk.toString()));
  const lost = new Promise<MachineError>((resolve) => {
    const end = (): void => {
      idleTimer?.stop();
      if (log) cause = `its gateway failed: ${lastMessage(log)}`;
      resolve(new MachineError(`The manager at ${manager.endpoint.url} was lost: ${cause}.`));
      channels.lose('the manager was lost');
    };
    stream.on('end', end).on('close', end).on('error', end);
  });
  const close = (): void => void stream.destroy();
  try {
    await container.start();
    const key = randomBytes(32).toString('hex');
    channels.open({ type: 'listen', address, port, key });
    const taken = await Promise.race([new Promise<number>((resolve) => (listening = resolve)), lost]);
    if (typeof taken === 'number') return { access: { address, port: taken, key }, lost, close };
    throw new MachineError(`The gateway could not listen on the manager: ${lastMessage(log)}`);
  } catch (error) {
    close();
    throw error;
  }
}
