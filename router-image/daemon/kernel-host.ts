import type {
  BfdHost,
  LsaChange,
  LsaInstance,
  OutgoingPacket,
  Route,
  RouterEvent,
  RouterHost,
} from '../ospf/host.js';
import type { Recorder } from '../telemetry/recorder.js';
import type { KernelSide } from './kernel-side.js';

/** Passes a router's packets and routes to the kernel, and records its events. */
export class KernelHost implements RouterHost {
  /** Route changes not yet written: the time, address and length of each, and beside them its route. */
  private readonly changes: number[] = [];
  private readonly routes: (Route | null)[] = [];
  private changeCount = 0;
  /** When the router's current step began. */
  stepStartMs = 0;
  /** LSAs and routes recorded since the daemon last set this to 0. */
  rows = 0;

  constructor(
    private readonly kernel: KernelSide,
    private readonly recorder: Recorder,
    private readonly nowMs: () => number,
  ) {}

  get bfd(): BfdHost {
    return this.kernel.bfd;
  }

  send(packet: OutgoingPacket): void {
    this.kernel.sockets.send(packet);
  }

  lsa(atMs: number, change: LsaChange, lsa: LsaInstance): void {
    this.recorder.lsa(atMs, change, lsa);
    this.rows++;
  }

  event(event: RouterEvent): void {
    this.recorder.event(
      event.type === 'spf' ? { ...event, measuredMs: this.nowMs() - this.stepStartMs } : event,
    );
  }

  route(atMs: number, address: number, length: number, route: Route | null): void {
    this.kernel.table.set(address, length, route);
    const index = this.changeCount++;
    this.changes[index * 3] = atMs;
    this.changes[index * 3 + 1] = address;
    this.changes[index * 3 + 2] = length;
    this.routes[index] = route;
  }

  /** A change is recorded only once the kernel has it, however long a CPU limit held the write up. */
  commitRoutes(): void {
    if (this.changeCount === 0) return;
    this.kernel.table.writer.flush();
    const { changes, routes } = this;
    const writtenMs = this.nowMs();
    for (let i = 0; i < this.changeCount; i++) {
      this.recorder.route(
        Math.max(changes[i * 3], writtenMs),
        changes[i * 3 + 1],
        changes[i * 3 + 2],
        routes[i],
      );
    }
    this.rows += this.changeCount;
    this.changeCount = 0;
  }
}
