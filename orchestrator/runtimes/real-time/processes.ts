import { machineMs } from '../../../router-image/control/clock.js';
import type { DaemonApi } from '../../../router-image/daemon/api.js';
import type { CaptureNotice, FabricApi } from '../../../router-image/fabric/api.js';
import type { PeerApi } from '../../../router-image/peers/peer.js';
import type { PeerObservation } from '../../../router-image/peers/observer/api.js';
import type { ObservationHeader } from '../../../router-image/telemetry/observation-frame.js';
import type { Plan } from '../../model/plan.js';
import { Remote } from './remote.js';

const CLOCK_READINGS = 5;

export interface ProcessesListener {
  observation(router: number, header: ObservationHeader, body: Buffer): void;
  captured(notice: CaptureNotice, records: Buffer): void;
}

/** The processes of a lab. The first that fails rejects every pending call to any of them. */
export class LabProcesses {
  readonly fabric: Remote<FabricApi, CaptureNotice | PeerObservation>;
  readonly routers: Remote<DaemonApi & PeerApi, ObservationHeader>[];
  private readonly failure = new AbortController();
  /** Aborted at the first failure, with the error as its reason. */
  readonly failed: AbortSignal = this.failure.signal;

  constructor(plan: Plan, listener: ProcessesListener) {
    this.fabric = new Remote(
      'The fabric',
      (notice, body) =>
        'peer' in notice ? listener.observation(notice.peer, notice, body) : listener.captured(notice, body),
      this.fail,
    );
    this.routers = plan.routers.map(
      ({ name }, index) =>
        new Remote(`Router ${name}`, (header, body) => listener.observation(index, header, body), this.fail),
    );
  }

  readonly fail = (error: Error): void => {
    if (this.failed.aborted) return;
    this.failure.abort(error);
    for (const remote of [this.fabric, ...this.routers]) remote.fail(error);
  };

  /** How far the clock of the routers' machine is ahead of ours: 0 unless it is another machine. */
  async clockOffsetMs(): Promise<number> {
    let [least, most] = [-Infinity, Infinity];
    for (let reading = 0; reading < CLOCK_READINGS; reading++) {
      const beforeMs = machineMs();
      const theirsMs = await this.fabric.call('clock');
      least = Math.max(least, theirsMs - machineMs());
      most = Math.min(most, theirsMs - beforeMs);
    }
    return least <= 0 && most >= 0 ? 0 : (least + most) / 2;
  }
}
