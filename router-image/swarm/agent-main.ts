/** The first process of a fabric's or a job's task. It listens on nothing, and ends with its connection. */

import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { processLog } from '../control/log.js';
import { ENGINE_SOCKET, SECRET_FILE, UNREACHABLE } from './api.js';
import type { AgentIdentity, AgentSecret, Destination, ProgramEnd } from './api.js';
import { splice } from './channels.js';
import type { Channel } from './channels.js';
import { call, channelsOn } from './connection.js';
import { killRouters } from './kill-routers.js';

const LOG_TAIL_CHARACTERS = 4000;
/** Docker 20.10 removes a job's container only if it is still running, so it waits for whoever cleans up. */
const LINGER_MS = 30_000;

function startProgram(name: string, channel: Channel): void {
  const child = spawn(process.execPath, [join(dirname(process.argv[1]), `${name}.cjs`)]);
  let log = '';
  child.stderr.on('data', (chunk: Buffer) => (log = (log + chunk.toString()).slice(-LOG_TAIL_CHARACTERS)));
  child.stdin.on('error', () => undefined);
  channel.pipe(child.stdin);
  child.stdout.pipe(channel, { end: false });
  child.on('close', (code, signal) =>
    channel.close(JSON.stringify({ code, signal, log } satisfies ProgramEnd)),
  );
  void channel.gone.then(() => child.kill('SIGKILL'));
}

async function serve(secret: AgentSecret): Promise<void> {
  const socket = await call(secret).catch(() => process.exit(UNREACHABLE));
  const channels = channelsOn<Destination, AgentIdentity>(socket, 'caller', (to, channel) => {
    if (to === 'engine') splice(channel, connect({ path: ENGINE_SOCKET, allowHalfOpen: true }));
    else startProgram(to, channel);
  });
  await channels.open({ node: process.env.STORMLAB_NODE ?? '', task: process.env.STORMLAB_TASK ?? '' }).gone;
  if (existsSync(ENGINE_SOCKET)) await killRouters(secret.run);
  else await sleep(LINGER_MS);
  process.exit(0);
}

processLog('agent');
void serve(JSON.parse(readFileSync(SECRET_FILE, 'utf8')) as AgentSecret);
