import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createConnection } from 'node:net';
import { Caller } from '../../router-image/control/calls.js';
import { InputError, MachineError } from '../errors.js';
import { nodeCommand } from '../runtimes/node-command.js';
import type { LabApi, LabSummary, StarterApi, UpNotice, UpRequest } from './api.js';
import { filesOf, registered } from './registry.js';

export type LabClient = Caller<LabApi>;

/** An error's class does not survive the channel, and the exit code depends on it. */
function withErrorClass(error: unknown): unknown {
  const Kind = [InputError, MachineError].find(({ name }) => name === (error as Error).name);
  return Kind ? new Kind((error as Error).message) : error;
}

/** Null if nothing listens there. */
async function atSocket<Result>(
  path: string,
  work: (server: LabClient) => Promise<Result>,
): Promise<{ result: Result } | null> {
  const socket = createConnection(path);
  try {
    await once(socket, 'connect');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // Its server was killed.
    if (code === 'ECONNREFUSED') rmSync(path, { force: true });
    else if (code !== 'ENOENT') throw error;
    return null;
  }
  const server: LabClient = new Caller((frame) => socket.write(frame));
  const lost = (): void => server.fail(new MachineError('The lab has ended. `stormlab ls` says why.'));
  socket
    .on('data', (chunk) => server.receive(chunk))
    .on('close', lost)
    .on('error', lost);
  try {
    return { result: await work(server) };
  } catch (error) {
    throw withErrorClass(error);
  } finally {
    socket.destroy();
  }
}

export async function isUp(name: string): Promise<boolean> {
  return (await atSocket(filesOf(name).socket, async () => true)) !== null;
}

export async function liveLabs(): Promise<LabSummary[]> {
  const answers = await Promise.all(
    registered('.sock').map((path) => atSocket(path, (server) => server.call('summary')).catch(() => null)),
  );
  return answers.flatMap((answer) => answer?.result ?? []).sort((a, b) => a.name.localeCompare(b.name));
}

/** Why labs have ended without `down`. Each reason is given once, and then removed. */
export function takeEndReasons(): string[] {
  return registered('.ended').map((file) => {
    const text = readFileSync(file, 'utf8');
    rmSync(file, { force: true });
    return text;
  });
}

/** With no name, the only lab that is up. */
export async function withLab<Result>(
  name: string | undefined,
  work: (server: LabClient) => Promise<Result>,
): Promise<Result> {
  const labs = name === undefined ? await liveLabs() : [];
  const chosen = name ?? (labs.length === 1 ? labs[0].name : null);
  const answer = chosen === null ? null : await atSocket(filesOf(chosen).socket, work);
  if (answer) return answer.result;
  const names = (await liveLabs()).map((lab) => JSON.stringify(lab.name)).join(', ');
  const problem = !names
    ? 'No lab is up. `stormlab up SCENARIO` starts one.'
    : name === undefined
      ? `Several labs are up: ${names}. Name one with --lab.`
      : `No lab is named ${JSON.stringify(name)}. These are up: ${names}.`;
  throw new InputError([...takeEndReasons(), problem].join('\n'));
}

export function takeDown(name: string | undefined): Promise<string> {
  return withLab(name, async (server) => {
    const summary = await server.call('summary');
    await server.call('down');
    return summary.name;
  });
}

/** Starts a server, which outlives this process once it has answered. */
export async function bringUp(
  request: UpRequest,
  onNotice: (notice: UpNotice) => void,
  signal: AbortSignal,
): Promise<LabSummary> {
  const [node, ...command] = nodeCommand('./server-main', import.meta.url);
  const child = spawn(node, command, { detached: true, stdio: ['pipe', 'pipe', 'ignore'] });
  const starter = new Caller<StarterApi, UpNotice>((frame) => child.stdin.write(frame), onNotice);
  child.stdout.on('data', (chunk: Buffer) => starter.receive(chunk));
  child.stdin.on('error', () => undefined);
  child.on('close', (code, cause) =>
    starter.fail(new MachineError(`The lab's server ended with ${cause ?? `exit status ${code}`}.`)),
  );
  const abandon = (): unknown => child.stdin.end();
  signal.addEventListener('abort', abandon);
  try {
    return await starter.call('up', request);
  } catch (error) {
    signal.throwIfAborted();
    throw withErrorClass(error);
  } finally {
    signal.removeEventListener('abort', abandon);
    child.stdin.destroy();
    child.stdout.destroy();
    child.unref();
  }
}
