/**
 * One end of a stream of UDP probes, in a router's namespace. It makes the file READY once it runs, and prints what it
 * has seen when the file STOP appears. Arguments: send|receive, and a JSON object of the settings below.
 */

import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { machineMs } from '../../router-image/control/clock.js';

const PORT = 6413;
const LONGEST_MS = 240_000;
const { from, to, streams, intervalMs, ready, stop } = JSON.parse(process.argv[3]);

async function bound(port, address) {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 1 << 20 });
  await once(socket.bind(port, address), 'listening');
  return socket;
}

const startMs = machineMs();
const goesOn = () => !existsSync(stop) && machineMs() < startMs + LONGEST_MS;

/** Each round is one probe of each stream. Gives the time of each round. */
async function send() {
  const sockets = await Promise.all(Array.from({ length: streams }, () => bound(0, from)));
  const rounds = [];
  writeFileSync(ready, '');
  for (let dueMs = machineMs(); goesOn(); dueMs += intervalMs) {
    if (dueMs > machineMs()) await sleep(dueMs - machineMs());
    // Without a route the kernel refuses the packet, which is a loss like any other.
    sockets.forEach((socket, stream) => socket.send(`${stream} ${rounds.length}`, PORT, to, () => undefined));
    rounds.push(machineMs());
  }
  return rounds;
}

/** Gives, by stream, the rounds that arrived. */
async function receive() {
  const arrived = Array.from({ length: streams }, () => []);
  (await bound(PORT, to)).on('message', (data) => {
    const [stream, round] = String(data).split(' ').map(Number);
    arrived[stream].push(round);
  });
  writeFileSync(ready, '');
  while (goesOn()) await sleep(100);
  return arrived;
}

process.stdout.write(JSON.stringify(await { send, receive }[process.argv[2]]()), () => process.exit());
