import { PluginError } from '../../router-image/plugins/plugin.js';
import { InputError } from '../errors.js';
import { counted } from './limits.js';
import { quoted } from './wording.js';
import type { Path } from './raw.js';

const MOST_SHOWN = 50;

/** Where a message points. */
export interface DataLocation {
  path: Path;
  /** Whether it points at the key, and not at its value. */
  atKey?: boolean;
}

export interface Place {
  /** Such as "storm.json:14:27". */
  label: string;
  /** Orders the messages of one file. */
  offset: number;
}

/** For each location, its place, or null if it is not written there. Asked once, as it may read the text again. */
export type Locator = (locations: readonly DataLocation[]) => (Place | null)[];

/** Something wrong at a path of the scenario. */
export class Problem extends Error {
  constructor(
    readonly path: Path,
    message: string,
  ) {
    super(message);
  }
}

/** A limit on the whole scenario has been passed, so that nothing more is worth planning. */
export class LimitExceeded extends Problem {}

export function formatPath(path: Path): string {
  const steps = path.map((step) => {
    if (typeof step === 'number') return `[${step}]`;
    return /^[\w$-]{1,60}$/.test(step) ? `.${step}` : `[${quoted(step)}]`;
  });
  return steps.join('').replace(/^\./, '');
}

interface Note extends DataLocation {
  message: string;
}

/** Gathers all that is wrong, so that the user hears it at once. */
export class Problems {
  private readonly errors = new Map<string, Note>();
  private readonly cautions = new Map<string, Note>();
  private readonly placed: string[] = [];
  private overrun = false;

  constructor(private readonly locate: Locator = (locations) => locations.map(() => null)) {}

  get any(): boolean {
    return this.errors.size + this.placed.length > 0;
  }

  /** Whether there are as many errors as are shown, so that the search for more can stop. */
  get full(): boolean {
    return this.overrun || this.errors.size > MOST_SHOWN;
  }

  error(path: Path, message: string, atKey = false): void {
    if (!this.full) this.errors.set(`${formatPath(path)} ${message}`, { path, message, atKey });
  }

  /** For a message that already begins with its place. */
  errorInFile(message: string): void {
    this.placed.push(message);
  }

  /** Adds a warning. A repeated message is shown once, at its first place. */
  warn(path: Path, message: string): void {
    if (this.cautions.size < MOST_SHOWN && !this.cautions.has(message)) {
      this.cautions.set(message, { path, message });
    }
  }

  /** Runs a step, and notes its failure in place of throwing it. */
  attempt<T>(step: () => T): T | undefined {
    if (this.full) return undefined;
    try {
      return step();
    } catch (error) {
      for (const each of error instanceof AggregateError ? (error.errors as unknown[]) : [error]) {
        if (each instanceof Problem) this.error(each.path, each.message);
        else if (each instanceof InputError || each instanceof PluginError) this.errorInFile(each.message);
        else throw each;
        this.overrun ||= each instanceof LimitExceeded;
      }
      return undefined;
    }
  }

  /** How a message about that path would begin. */
  placeOf(path: Path): string {
    return this.lines([{ path, message: '' }])[0];
  }

  warnings(): string[] {
    return this.lines([...this.cautions.values()]);
  }

  failure(): InputError {
    return errorOfLines([...this.placed, ...this.lines([...this.errors.values()])]);
  }

  private lines(notes: Note[]): string[] {
    if (notes.length === 0) return [];
    const places = this.locate(notes);
    return notes
      .map(({ path, message }, index) => ({
        offset: places[index]?.offset ?? -1,
        text: [places[index]?.label, path.length > 0 ? `${formatPath(path)}: ${message}` : message]
          .filter(Boolean)
          .join('  '),
      }))
      .sort((a, b) => a.offset - b.offset)
      .map(({ text }) => text);
  }
}

export function errorOfLines(lines: readonly string[]): InputError {
  const rest =
    lines.length > MOST_SHOWN ? [`These are the first ${counted(MOST_SHOWN, 'error')}; there are more.`] : [];
  return new InputError([...lines.slice(0, MOST_SHOWN), ...rest].join('\n'));
}
