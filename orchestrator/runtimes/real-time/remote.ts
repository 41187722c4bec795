import { Caller } from '../../../router-image/control/calls.js';
import { MachineError } from '../../errors.js';
import type { ProcessListener, LabProcess } from './backend.js';

const LOG_TAIL_CHARACTERS = 4000;
const LOG_TAIL_LINES = 8;

function readable(line: string): string {
  try {
    const { msg, stack } = JSON.parse(line) as { msg?: string; stack?: string };
    return stack?.split('\n', 4).join('\n  ') ?? msg ?? line;
  } catch {
    return line;
  }
}

/** A process of the lab, to be called through its control channel. */
export class Remote<Api, Notice> extends Caller<Api, Notice> {
  private readonly holder: { process: LabProcess | null };
  private logTail = '';

  /** `title` starts a sentence, as "The fabric" does. */
  constructor(
    private readonly title: string,
    onNotice: (notice: Notice, body: Buffer) => void,
    private readonly onFailure: (error: Error) => void,
  ) {
    const holder: Remote<Api, Notice>['holder'] = { process: null };
    super((frame) => holder.process?.write(frame), onNotice);
    this.holder = holder;
  }

  get pid(): number {
    return this.holder.process?.pid ?? 0;
  }

  async start(launch: (listener: ProcessListener) => Promise<LabProcess>): Promise<void> {
    this.holder.process = await launch({
      output: (chunk) => {
        // Whoever takes the observations may fail, on a full disk for one.
        try {
          this.receive(chunk);
        } catch (error) {
          this.onFailure(error as Error);
        }
      },
      log: (chunk) => (this.logTail = (this.logTail + chunk.toString()).slice(-LOG_TAIL_CHARACTERS)),
      failed: this.onFailure,
      ended: (how) => this.onFailure(new MachineError(`${this.title} ${how}.${this.lastLogLines()}`)),
    });
  }

  private lastLogLines(): string {
    const lines = this.logTail.split('\n').filter(Boolean).slice(-LOG_TAIL_LINES);
    return lines.length === 0
      ? ''
      : ` Its last log lines:${lines.map((line) => `\n  ${readable(line)}`).join('')}`;
  }
}
