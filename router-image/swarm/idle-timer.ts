import { SILENCE_SECONDS } from './api.js';

/** Gives up on an idle connection. It counts ticks and not time, so that a stall of this process is no timeout. */
export class IdleTimer {
  private seconds = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(onTooLong: (reason: string) => void) {
    this.timer = setInterval(() => {
      if (++this.seconds > SILENCE_SECONDS)
        onTooLong(`nothing has been heard from it for ${SILENCE_SECONDS} s`);
    }, 1000);
  }

  reset(): void {
    this.seconds = 0;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
