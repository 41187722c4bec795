/** Between an agent and the gateway: TLS, in which each proves to the other that it holds the run's key. */

import { connect, createServer } from 'node:tls';
import type { Server, TLSSocket } from 'node:tls';
import { SILENCE_SECONDS } from './api.js';
import type { Meeting } from './api.js';
import { Channels } from './channels.js';
import type { Channel } from './channels.js';

/** TLS 1.3 would let a certificate stand in for the key. */
const KEY_ONLY = { ciphers: 'ECDHE-PSK-CHACHA20-POLY1305', maxVersion: 'TLSv1.2' } as const;

export function listen({ address, port, key }: Meeting, onAgent: (socket: TLSSocket) => void): Server {
  const options = { ...KEY_ONLY, handshakeTimeout: SILENCE_SECONDS * 1000 };
  return createServer({ ...options, pskCallback: () => Buffer.from(key, 'hex') }, onAgent)
    .on('tlsClientError', (_, socket) => socket.destroy())
    .listen(port, address);
}

export function call({ address, port, key }: Meeting): Promise<TLSSocket> {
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

/** Silence is counted in turns of a timer, so that a process that was itself held up blames nobody. */
export function channelsOn<Incoming, Outgoing>(
  socket: TLSSocket,
  side: 'caller' | 'callee',
  onOpen: (purpose: Incoming, channel: Channel) => void,
): Channels<Incoming, Outgoing> {
  const channels = new Channels<Incoming, Outgoing>(side, (frame) => socket.write(frame), onOpen);
  let silentSeconds = 0;
  const timer = setInterval(() => {
    if (++silentSeconds <= SILENCE_SECONDS) return channels.beat();
    channels.lose(`nothing has been heard from it for ${SILENCE_SECONDS} s`);
    socket.destroy();
  }, 1000);
  socket.setNoDelay().on('error', () => undefined);
  socket.on('data', (chunk: Buffer) => {
    silentSeconds = 0;
    channels.receive(chunk);
  });
  socket.on('close', () => {
    clearInterval(timer);
    channels.lose('its connection to the manager closed');
  });
  return channels;
}
