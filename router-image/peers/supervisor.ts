import { setTimeout as sleep } from 'node:timers/promises';
import { configAfter } from '../config-after.js';
import { machineMs } from '../control/clock.js';
import { processLog } from '../control/log.js';
import { serve } from '../control/serve.js';
import type { DaemonApi, Release, Row, Table } from '../daemon/api.js';
import { forEachRoute, removalOf, RouteWriter } from '../linux/routes.js';
import type { RouterCommand } from '../ospf/commands.js';
import type { RouterConfig } from '../ospf/config.js';
import { ConfigRejected } from './config-file.js';
import { ConsoleClosed } from './console.js';
import { makeFoldersPrivate } from './folders.js';
import { isGuest, writeSystemFiles } from './guest.js';
import type { Peer, PeerApi } from './peer.js';
import { outlineOf, writeNote } from './shared-log.js';
import { WRITABLE_FOLDERS } from './system-files.js';

/** After a command socket closes, how long to wait for the daemon's exit, whose status makes a better error. */
const EXIT_WAIT_MS = 1000;

/**
 * Answers `DaemonApi` as stormlab's own daemon does, and passes each call on to a peer. It sleeps between
 * calls and observes nothing, since it shares the router's limits.
 */
class Supervisor implements Omit<DaemonApi, 'inspect' | 'setCosts'>, PeerApi {
  private readonly writer = new RouteWriter();
  private config!: RouterConfig;
  private epochMs = 0;
  private state: 'down' | 'up' | 'restarting' = 'down';
  private stoppedGracefully = false;
  /** Work that was queued before a crash is dropped. */
  private crashes = 0;
  private work: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly name: string,
    private readonly peer: Peer,
  ) {}

  hello(): void {}

  version(): string {
    return this.peer.version();
  }

  async tryOut(config: RouterConfig, userLines: string): ReturnType<PeerApi['tryOut']> {
    try {
      return { remarks: await this.peer.tryOut(config, userLines) };
    } catch (error) {
      if (error instanceof ConfigRejected) return { rejection: error.remark };
      if (error instanceof ConsoleClosed) await sleep(EXIT_WAIT_MS);
      throw error;
    }
  }

  setCosts(): void {}

  prepare(config: RouterConfig): void {
    this.config = config;
  }

  release({ epochMs }: Release): void {
    this.epochMs = epochMs;
    this.work = sleep(Math.max(epochMs - machineMs(), 0));
    this.start(this.config);
  }

  start(config: RouterConfig): number {
    const { stoppedGracefully } = this;
    this.config = config;
    this.state = 'up';
    this.queue(() => this.peer.start(this.announced(config), stoppedGracefully));
    return machineMs() - this.epochMs;
  }

  stop(): number {
    this.stoppedGracefully = this.state === 'restarting';
    this.state = 'down';
    if (this.stoppedGracefully) {
      this.queue(() => this.peer.stopGracefully().then(() => writeNote({ type: 'stopped' })));
    } else {
      this.crashes++;
      this.work = Promise.all([this.peer.crash(), this.work]).then(() => {
        writeNote({ type: 'stopped' });
        this.removeRoutes();
      });
    }
    return machineMs() - this.epochMs;
  }

  command(command: RouterCommand): void {
    const { config } = this;
    switch (command.type) {
      case 'add-externals':
      case 'withdraw-externals':
      case 'reconfigure':
        return this.update(configAfter(config, command));
      case 'prepare-restart':
        // A grace-LSA is an opaque LSA.
        if (!config.settings.gracefulRestart || !config.settings.opaque) return;
        this.state = 'restarting';
        return this.queue(() => this.peer.prepareRestart());
      case 'lose-database':
        this.state = 'up';
        this.stop();
        return void this.start(config);
      default:
        throw new Error(`A peer cannot be told to ${command.type}`);
    }
  }

  inspect(table: Table): Promise<Row[] | null> | null {
    if (this.state === 'down') return null;
    const shown = this.work.then(() => this.peer.show(table));
    this.work = shown.catch(() => undefined);
    return shown.then((text) => text.split('\n').flatMap((line) => (line.trim() ? { output: line } : [])));
  }

  /** Changes that come while the daemon is busy with one go to it together. */
  private update(config: RouterConfig): void {
    this.config = config;
    this.queue(async () => (this.config === config ? this.peer.update(this.announced(config)) : undefined));
  }

  /** Tells the observer of the configuration that the daemon is about to get. */
  private announced(config: RouterConfig): RouterConfig {
    writeNote({ type: 'configured', daemon: this.name, outline: outlineOf(config) });
    return config;
  }

  /** A failure is left unhandled, and so ends the process. */
  private queue(job: () => Promise<void>): void {
    const { crashes } = this;
    this.work = this.work.then(async () => {
      try {
        if (crashes === this.crashes) await job();
      } catch (error) {
        if (crashes !== this.crashes) return;
        if (error instanceof ConsoleClosed) await sleep(EXIT_WAIT_MS);
        throw error;
      }
    });
  }

  private removeRoutes(): void {
    const { routeProtocol } = this.peer;
    const held: number[] = [];
    forEachRoute(({ address, length, protocol }) => protocol === routeProtocol && held.push(address, length));
    const removal = removalOf(routeProtocol);
    for (let i = 0; i < held.length; i += 2) this.writer.write(held[i], held[i + 1], removal);
    this.writer.flush();
  }
}

export function supervise(name: string, makePeer: () => Peer, writableFolders = WRITABLE_FOLDERS): void {
  processLog(name);
  // The first process of a container has its folders from the engine.
  if (process.pid !== 1) makeFoldersPrivate(writableFolders);
  if (isGuest) writeSystemFiles();
  serve(new Supervisor(name, makePeer()), process.stdin, process.stdout);
  process.stdin.on('close', () => process.exit(0));
}
