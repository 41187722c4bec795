/**
 * A manager's API cannot reach into a task on another host. So the orchestrator attaches to a gateway on the
 * manager, every task that it needs to talk to runs an agent, and the agents call the gateway.
 */

export const SECRET_FILE = '/run/secrets/stormlab';
export const ENGINE_SOCKET = '/run/docker.sock';
export const HOST_PROC = '/host/proc';

/** On each service and secret, and on its tasks' containers. The value is the name of the run. */
export const RUN_LABEL = 'stormlab.swarm.run';
export const PART_LABEL = 'stormlab.swarm.part';

/** A connection that has carried nothing for this long is given up, as Swarm gives up a node. */
export const SILENCE_SECONDS = 15;
/** The exit status of an agent that could not reach the gateway. */
export const UNREACHABLE = 69;

export interface GatewayAccess {
  address: string;
  port: number;
  /** Made for one run, in hexadecimal. */
  key: string;
}

/** What the run's Swarm secret holds. */
export interface AgentSecret extends GatewayAccess {
  run: string;
}

/** What an agent can join a channel to: its host's engine, or a program that it starts. */
export type Destination = 'engine' | 'swarm-fabric' | 'simulator';

export interface AgentIdentity {
  node: string;
  task: string;
}

/** Announces an agent. Its channel stays open for as long as the agent is there. Closing it ends the agent. */
export interface AgentConnected extends AgentIdentity {
  type: 'arrival';
  /** The address from which its host reaches the manager. */
  address: string;
}

export type ToGateway =
  ({ type: 'listen' } & GatewayAccess) | { type: 'dial'; task: string; to: Destination };
export type FromGateway = { type: 'listening'; port: number } | AgentConnected;

/** The reason with which a program's channel closes, as JSON. */
export interface ProgramEnd {
  code: number | null;
  signal: string | null;
  log: string;
}
