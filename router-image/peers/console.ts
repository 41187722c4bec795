import { once } from 'node:events';
import { connect } from 'node:net';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const RETRY_MS = 10;

/** A daemon's command socket. */
export class Console {
  private received = '';
  /** The end of that. To cut it from the whole would copy a long answer again for each piece. */
  private tail = '';
  private wake = (): void => undefined;

  private constructor(
    private readonly socket: Socket,
    private readonly endOfAnswer: RegExp,
  ) {
    socket.setEncoding('latin1');
    socket.on('data', (text: string) => {
      this.received += text;
      this.tail = (this.tail + text).slice(-1000);
      this.wake();
    });
    socket.on('error', () => undefined).on('close', () => this.wake());
  }

  /** Waits until the daemon listens. */
  static async open(path: string, endOfAnswer: RegExp, signal: AbortSignal): Promise<Console> {
    for (;;) {
      const socket = connect(path);
      try {
        await once(socket, 'connect');
        return new Console(socket, endOfAnswer);
      } catch {
        await sleep(RETRY_MS, null, { signal });
      }
    }
  }

  close(): void {
    this.socket.destroy();
  }

  /** The whole answer, with its ending. */
  async ask(request: string): Promise<string> {
    this.socket.write(request);
    while (!this.endOfAnswer.test(this.tail)) {
      if (this.socket.destroyed) throw new ConsoleClosed('The daemon closed its command socket');
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    const answer = this.received;
    this.received = this.tail = '';
    return answer;
  }
}

export class ConsoleClosed extends Error {}
