import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { exitPhrase } from '../real-time/backend.js';
import type { ProcessListener } from '../real-time/backend.js';
import { statusOf } from './connect.js';
import { LabContainers } from './lab-containers.js';
import { setPodmanQuota } from './podman.js';

const POLL_MS = 50;
const MOST_POLLS = 100;

/**
 * Podman sends no `oom` or `destroy` event, and no events at all where its user cannot read the journal. So a
 * container's end is detected on its stream, and the container is kept so that its exit status can be read.
 */
export class PodmanContainers extends LabContainers {
  private disconnected = false;

  override async watch(): Promise<void> {
    // There is nothing to follow until a container has been attached to.
  }

  override async attachTo(id: string, listener: ProcessListener): Promise<Duplex> {
    const stream = await super.attachTo(id, listener);
    void this.drained(id).then(async () => {
      if (!this.disconnected) listener.ended(await this.howItEnded(id));
    });
    return stream;
  }

  /** Podman leaves the containers for the caller to remove, so none is waited for. */
  override disconnect(): void {
    this.disconnected = true;
    super.disconnect();
    this.forgetAll();
  }

  protected override setQuota(id: string, quotaUs: number, periodUs: number): Promise<void> {
    return setPodmanQuota(this.docker, id, quotaUs, periodUs);
  }

  private async howItEnded(id: string): Promise<string> {
    try {
      for (let poll = 0; poll < MOST_POLLS; poll++) {
        const { State } = await this.docker.getContainer(id).inspect();
        if (['exited', 'stopped'].includes(State.Status))
          return exitPhrase(State.ExitCode, null, State.OOMKilled);
        await sleep(POLL_MS, null, { ref: false });
      }
      return 'was lost, because Podman has closed its stream';
    } catch (error) {
      if (statusOf(error) === 404) return 'was removed';
      this.engineGone = true;
      return "was lost, because Podman's service has stopped";
    }
  }
}
