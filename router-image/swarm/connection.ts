/** Between an agent and the gateway: TLS, in which each proves to the other that it holds the run's key. */

import { connect, createServer } from 'node:tls';
import type { Server, TLSSocket } from 'node:tls';
import { SILENCE_SECONDS } from './api.js';
import type { GatewayAccess } from './api.js';
import { Channels } from './channels.js';
import type { Channel } from './channels.js';
import { IdleTimer } from './idle-timer.js';

/** TLS 1.3 would let a certificate stand in for the key. */
const KEY_ONLY = { ciphers: 'ECDHE-PSK-CHACHA20-POLY1305', maxVersion: 'TLSv1.2' } as const;

export function listen({ address, port, key }: GatewayAccess, onAgent: (socket: TLSSocket) => void): Server {
  const options = { ...KEY_ONLY, handshakeTimeout: SILENCE_SECONDS * 1000 };
  return createServer({ ...options, pskCallback: () => Buffer.from(key, 'hex') }, onAgent)
    .on('tlsClientError', (_, socket) => socket.destroy())
    .listen(port, address);
}

export function call({ address, port, key }: GatewayAccess): Promise<TLSSocket> {
  return new Promise((resolve, reject) => {
    const socket = connect({
      ...KEY_ONLY,
      host: address,
      port,
      pskCallback: () => ({ psk: Buffer.from(key, 'hex'), identity: 'stormlab' }),
      // There is no certificate, and so no name to check.
      checkServerIdentity: () => undefined,
    });
    const timer = setTimeout(() => socket.destroy(new Error('no answer')), SILENCE_SECONDS * 1000);
    socket.on('error', reject).on('close', () => clearTimeout(timer));
    socket.on('secureConnect', () => {
      clearTimeout(timer);
      resolve(socket);
    });
  });
}

export function channelsOn<Incoming, Outgoing>(
  socket: TLSSocket,
  side: 'caller' | 'callee',
  onOpen: (purpose: Incoming, channel: Channel) => void,
): Channels<Incoming, Outgoing> {
  const channels = new Channels<Incoming, Outgoing>(side, (frame) => socket.write(frame), onOpen);
  const heartbeats = setInterval(() => channels.heartbeat(), 1000);
  const idleTimer = new IdleTimer((reason) => {
    channels.lose(reason);
    socket.destroy();
  });
  socket.setNoDelay().on('error', () => undefined);
  socket.on('data', (chunk: Buffer) => {
    idleTimer.reset();
    channels.receive(chunk);
  });
  socket.on('close', () => {
    clearInterval(heartbeats);
    idleTimer.stop();
    channels.lose('its connection to the manager closed');
  });
  return channels;
}
