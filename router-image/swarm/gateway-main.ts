/** Runs on the manager for as long as its input stays open, and joins the orchestrator to the agents. */

import type { AddressInfo } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { processLog } from '../control/log.js';
import type { AgentIdentity, Destination, FromGateway, ToGateway } from './api.js';
import { Channels, splice } from './channels.js';
import type { Channel } from './channels.js';
import { channelsOn, listen } from './connection.js';

processLog('gateway');
const agents = new Map<string, Channels<AgentIdentity, Destination>>();
const orchestrator = new Channels<ToGateway, FromGateway>(
  'callee',
  (frame) => process.stdout.write(frame),
  handleRequest,
);

function acceptAgent(socket: TLSSocket): void {
  const address = socket.remoteAddress ?? '';
  const agent = channelsOn<AgentIdentity, Destination>(socket, 'callee', (identity, theirs) => {
    agents.set(identity.task, agent);
    const ours = orchestrator.open({ type: 'arrival', ...identity, address });
    void ours.gone.then(() => socket.end());
    void theirs.gone.then((reason) => {
      agents.delete(identity.task);
      ours.close(reason);
    });
  });
}

function handleRequest(request: ToGateway, channel: Channel): void {
  if (request.type === 'dial') {
    const agent = agents.get(request.task);
    return agent ? splice(channel, agent.open(request.to)) : channel.close('');
  }
  const server = listen(request, acceptAgent);
  server.on('listening', () =>
    orchestrator.open({ type: 'listening', port: (server.address() as AddressInfo).port }),
  );
}

setInterval(() => orchestrator.heartbeat(), 1000);
process.stdin.on('data', (chunk: Buffer) => orchestrator.receive(chunk)).on('close', () => process.exit(0));
process.stdout.on('error', () => process.exit(0));
