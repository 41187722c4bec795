import { SILENCE_SECONDS } from './api.js';

/** Silence is counted in turns of a timer, so that a process that was itself held up blames nobody. */
export class Silence {
  private seconds = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(onTooLong: (reason: string) => void) {
    this.timer = setInterval(() => {
      if (++this.seconds > SILENCE_SECONDS)
        onTooLong(`nothing has been heard from it for ${SILENCE_SECONDS} s`);
    }, 1000);
  }

  broken(): void {
    this.seconds = 0;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
