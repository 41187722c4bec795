/** The server of one live lab: it builds the network, and answers commands until the lab is taken down. */

import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import type { Server, Socket } from 'node:net';
import { resolve } from 'node:path';
import { pino } from 'pino';
import { encodeFrame } from '../../router-image/control/frames.js';
import { serve } from '../../router-image/control/serve.js';
import { InputError } from '../errors.js';
import { distinctFileNames } from '../files/file-names.js';
import { cannotWrite, makeWritableFolder } from '../files/write.js';
import { LiveObserver } from '../metrics/live-observer.js';
import { LabJournal } from '../monitor/live/lab-journal.js';
import { chooseRealTimeRuntime } from '../runtimes/index.js';
import { openScenario } from '../planner/live.js';
import type { Plan } from '../model/plan.js';
import { inVirtualTime } from '../model/runtimes.js';
import { quoted } from '../schema/wording.js';
import type { LabSummary, StarterApi, UpNotice, UpRequest } from './api.js';
import { isUp } from './client.js';
import { LabServer } from './server.js';
import { filesOf } from './registry.js';

const ending = new AbortController();
const clients = new Set<Socket>();
let server: LabServer | null = null;

const notify = (notice: UpNotice): unknown => server ?? process.stdout.write(encodeFrame(notice));

function captureFilesIn(folder: string, { links }: Plan): string[] {
  const files = distinctFileNames(links.map(({ name }) => name)).map((name) =>
    resolve(folder, `${name}.pcap`),
  );
  const taken = files.find(existsSync);
  if (taken) throw new InputError(`${taken} would be overwritten. Choose another folder for --capture.`);
  try {
    makeWritableFolder(folder);
  } catch (error) {
    throw new InputError(`${cannotWrite(folder, error)} Choose another folder for --capture.`);
  }
  return files;
}

/** Of two labs that start at once under one name, one fails here. Until the lab is built, connections are closed at once. */
async function claim(name: string): Promise<Server> {
  const taken = new InputError(
    `A lab named ${quoted(name)} is up already. Take it down, or choose another --name.`,
  );
  if (await isUp(name)) throw taken;
  const { socket: path, endReasonFile } = filesOf(name);
  const listener = createServer((socket) => {
    socket.on('error', () => undefined).on('close', () => clients.delete(socket));
    clients.add(socket);
    if (server) serve(server, socket, socket);
    else socket.destroy();
  });
  await once(listener.listen(path), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'EADDRINUSE' ? taken : error;
  });
  rmSync(endReasonFile, { force: true });
  return listener;
}

async function up(request: UpRequest): Promise<LabSummary> {
  const { signal } = ending;
  const scenario = openScenario(request.file, request);
  const { plan } = scenario;
  for (const warning of scenario.warnings) notify({ say: `Warning: ${warning}` });
  const asked = request.runtime ?? plan.runtime;
  if (asked !== null && inVirtualTime(asked))
    throw new InputError('A live lab needs real routers. Choose --runtime docker or netns.');
  const name = request.name ?? plan.name;
  const { endReasonFile } = filesOf(name);
  const captureFiles =
    request.captureFolder === undefined ? null : captureFilesIn(request.captureFolder, plan);
  const listener = await claim(name);
  try {
    const { runtime, reason } = await chooseRealTimeRuntime(asked);
    notify({ say: `Runtime: ${runtime.name} (${reason})` });
    process.chdir('/');
    const liveObserver = new LiveObserver(plan);
    const journal = new LabJournal(plan);
    const lab = await runtime.start(plan, {
      open: true,
      captureFiles,
      log: pino({ enabled: false }),
      signal,
      progress: (step, done, total) => notify({ step, done, total }),
      observe: liveObserver.observe,
      heard: journal.add,
    });
    journal.begin(Date.now() - lab.nowMs());
    for (const warning of lab.warnings) notify({ say: `Warning: ${warning}` });
    const takeDown = (): Promise<void> => {
      ending.abort();
      return gone;
    };
    server = new LabServer({
      name,
      runtime: runtime.name,
      scenario,
      lab,
      liveObserver,
      journal,
      signal,
      takeDown,
    });
    const gone = server
      .run()
      .catch((error: Error) =>
        writeFileSync(endReasonFile, `The lab ${quoted(name)} has ended: ${error.message}`),
      )
      .finally(() => lab.stop())
      .catch(() => undefined)
      .then(() => closeSocket(listener));
    return server.summary();
  } catch (error) {
    closeSocket(listener);
    throw error;
  }
}

/** Answers that are on their way go out first. */
function closeSocket(listener: Server): void {
  listener.close();
  setImmediate(() => clients.forEach((socket) => socket.end()));
}

serve({ up } satisfies StarterApi, process.stdin, process.stdout);
process.stdin.on('end', () => server ?? ending.abort());
process.stdout.on('error', () => undefined);
for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => ending.abort());
