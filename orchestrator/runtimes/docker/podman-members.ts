import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { exitPhrase } from '../real-time/site.js';
import type { ProcessListener } from '../real-time/site.js';
import { statusOf } from './connect.js';
import { Members } from './members.js';
import { setPodmanQuota } from './podman.js';

const LOOK_INTERVAL_MS = 50;
const MOST_LOOKS = 100;

/**
 * Podman's events tell neither of a want of memory nor, by Docker's name, of a removal, and where its user cannot
 * read the journal there are none. So a container's end is seen on its stream, and it stays to be asked why.
 */
export class PodmanMembers extends Members {
  private hungUp = false;

  override async watch(): Promise<void> {
    // There is nothing to follow until a container has been joined.
  }

  override async join(id: string, listener: ProcessListener): Promise<Duplex> {
    const stream = await super.join(id, listener);
    void this.drained(id).then(async () => {
      if (!this.hungUp) listener.ended(await this.howItEnded(id));
    });
    return stream;
  }

  /** Podman leaves the containers for the caller to remove, so none is waited for. */
  override hangUp(): void {
    this.hungUp = true;
    super.hangUp();
    this.forgetAll();
  }

  protected override setQuota(id: string, quotaUs: number, periodUs: number): Promise<void> {
    return setPodmanQuota(this.docker, id, quotaUs, periodUs);
  }

  private async howItEnded(id: string): Promise<string> {
    try {
      for (let look = 0; look < MOST_LOOKS; look++) {
        const { State } = await this.docker.getContainer(id).inspect();
        if (['exited', 'stopped'].includes(State.Status))
          return exitPhrase(State.ExitCode, null, State.OOMKilled);
        await sleep(LOOK_INTERVAL_MS, null, { ref: false });
      }
      return 'was lost, because Podman has closed its stream';
    } catch (error) {
      if (statusOf(error) === 404) return 'was removed';
      this.engineGone = true;
      return "was lost, because Podman's service has stopped";
    }
  }
}
