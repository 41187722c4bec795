import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';

export interface Execution {
  /** Takes the program's input. With a terminal, it carries the output as it is. */
  stream: Duplex;
  exec: Docker.Exec;
  exitCode: Promise<number>;
}

type Sink = (chunk: Buffer) => void;

export function demultiplex(docker: Docker, stream: NodeJS.ReadableStream, stdout: Sink, stderr: Sink): void {
  const [out, err] = [stdout, stderr].map((write) => ({ write }) as unknown as NodeJS.WritableStream);
  docker.modem.demuxStream(stream, out, err);
}

/** dockerode's own `attach` sends its options as a body, which can reach the container as input. */
export function attach(docker: Docker, container: string): Promise<Duplex> {
  const request = {
    // Podman would look for its keys for detaching even without a terminal.
    path: `/containers/${container}/attach?detachKeys=&`,
    method: 'POST',
    options: { stream: true, stdin: true, stdout: true, stderr: true },
    file: Buffer.alloc(0),
    hijack: true,
    isStream: true,
    statusCodes: { 404: 'no such container', 500: 'server error' },
  };
  return new Promise((resolve, reject) => {
    docker.modem.dial(request, (error, stream) => (error ? reject(error) : resolve(stream as Duplex)));
  });
}

export async function execInContainer(
  docker: Docker,
  container: string,
  argv: string[],
  { terminal, stdout, stderr }: { terminal: boolean; stdout: Sink; stderr: Sink },
): Promise<Execution> {
  const attached = { AttachStdin: true, AttachStdout: true, AttachStderr: true };
  const exec = await docker.getContainer(container).exec({ Cmd: argv, Tty: terminal, ...attached });
  const stream = await exec.start({ hijack: true, stdin: true, Tty: terminal });
  if (terminal) stream.on('data', stdout);
  else demultiplex(docker, stream, stdout, stderr);
  async function exitCode(): Promise<number> {
    await new Promise((resolve) => stream.on('end', resolve).on('close', resolve).on('error', resolve));
    stream.destroy();
    for (;;) {
      const { Running, ExitCode } = await exec.inspect();
      if (!Running && ExitCode !== null) return ExitCode;
      await sleep(10);
    }
  }
  return { stream, exec, exitCode: exitCode() };
}
