import { createInterface } from 'node:readline';
import type { Duplex, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { MachineError } from '../../errors.js';
import { cpuQuota } from '../real-time/cpu-quota.js';
import { exitPhrase } from '../real-time/backend.js';
import type { ProcessListener } from '../real-time/backend.js';
import type { CommandResult } from '../runtime.js';
import { statusOf } from './connect.js';
import { attach, demultiplex, execInContainer } from './streams.js';

const DRAIN_TIMEOUT_MS = 1000;

interface LabContainer {
  listener: ProcessListener;
  stream: Duplex | null;
  /** All its output has been read. */
  drained: Promise<unknown>;
  outOfMemory: boolean;
}

/** The containers of one lab on one engine: their control channels, their limits and their exits. */
export class LabContainers {
  engineGone = false;
  lastRemovalMs = 0;
  /** By container ID, until the engine has removed them. */
  private readonly containers = new Map<string, LabContainer>();
  private events: Readable | null = null;

  constructor(protected readonly docker: Docker) {}

  get size(): number {
    return this.containers.size;
  }

  /** Follows the containers that have this label. */
  async watch(label: string): Promise<void> {
    const filters = { label: [label], event: ['oom', 'die', 'destroy'] };
    this.events = (await this.docker.getEvents({ filters })) as Readable;
    createInterface({ input: this.events })
      .on('line', (line) => this.onEvent(line))
      .on('error', () => undefined);
    this.events.on('close', () => {
      this.engineGone = true;
      for (const { listener } of this.containers.values())
        listener.ended('was lost, because the Docker engine has stopped');
    });
  }

  /** Attaches to a container's streams, and gives its standard input. */
  async attachTo(id: string, listener: ProcessListener): Promise<Duplex> {
    const container: LabContainer = {
      listener,
      stream: null,
      drained: Promise.resolve(),
      outOfMemory: false,
    };
    this.containers.set(id, container);
    const stream = (container.stream = await attach(this.docker, id));
    container.drained = new Promise((resolve) =>
      stream.on('end', resolve).on('close', resolve).on('error', resolve),
    );
    demultiplex(this.docker, stream, listener.output, listener.log);
    return stream;
  }

  /** 0 for a container that has died already. */
  pidOf(id: string): Promise<number> {
    return this.docker
      .getContainer(id)
      .inspect()
      .then(
        ({ State }) => State.Pid,
        (error: unknown) => (statusOf(error) === 404 ? 0 : Promise.reject(error)),
      );
  }

  async limitCpu(id: string, router: string, share: number | null): Promise<void> {
    const { quotaUs, periodUs } = cpuQuota(share);
    try {
      await this.setQuota(id, quotaUs, periodUs);
    } catch (error) {
      throw new MachineError(
        `Router ${router} could not be given its CPU limit: ${(error as Error).message}`,
      );
    }
  }

  async exec(id: string, argv: string[]): Promise<CommandResult> {
    const [stdout, stderr]: Buffer[][] = [[], []];
    const { stream, exitCode } = await execInContainer(this.docker, id, argv, {
      terminal: false,
      stdout: (chunk) => stdout.push(chunk),
      stderr: (chunk) => stderr.push(chunk),
    });
    stream.end();
    return {
      exitCode: await exitCode,
      stdout: Buffer.concat(stdout).toString(),
      stderr: Buffer.concat(stderr).toString(),
    };
  }

  disconnect(): void {
    for (const { stream } of this.containers.values()) stream?.destroy();
    this.lastRemovalMs = performance.now();
  }

  stopWatching(): void {
    this.events?.destroy();
  }

  protected async setQuota(id: string, quotaUs: number, periodUs: number): Promise<void> {
    await this.docker.getContainer(id).update({ CpuQuota: quotaUs, CpuPeriod: periodUs });
  }

  protected async drained(id: string): Promise<void> {
    await this.containers.get(id)?.drained;
  }

  protected forgetAll(): void {
    this.containers.clear();
  }

  private onEvent(line: string): void {
    const { Action, Actor } = JSON.parse(line) as {
      Action: string;
      Actor: { ID: string; Attributes: { exitCode?: string } };
    };
    const container = this.containers.get(Actor.ID);
    if (!container) return;
    if (Action === 'oom') container.outOfMemory = true;
    if (Action === 'die') {
      void Promise.race([container.drained, sleep(DRAIN_TIMEOUT_MS, null, { ref: false })]).then(() => {
        container.listener.ended(exitPhrase(Number(Actor.Attributes.exitCode), null, container.outOfMemory));
      });
    }
    if (Action === 'destroy') {
      container.stream?.destroy();
      this.containers.delete(Actor.ID);
      this.lastRemovalMs = performance.now();
    }
  }
}
