import { Agenda } from '../../router-image/agenda.js';

/** Rows of numbers, each of which starts with its time. */
export interface Chunk {
  cells: ArrayLike<number>;
}

interface Source<C> {
  slot: number;
  readonly router: number;
  readonly chunks: C[];
  offset: number;
}

/** Puts the rows of all routers into one order of time. Ties go the same way in every run. */
export class RowMerge<C extends Chunk> {
  private readonly agenda = new Agenda<Source<C>>();
  private readonly sources: Source<C>[];

  constructor(
    routers: number,
    private readonly width: number,
    private readonly visit: (router: number, chunk: C, offset: number) => void,
  ) {
    this.sources = Array.from({ length: routers }, (_, router) => ({
      slot: -1,
      router,
      chunks: [],
      offset: 0,
    }));
  }

  add(router: number, chunk: C): void {
    if (chunk.cells.length === 0) return;
    const source = this.sources[router];
    source.chunks.push(chunk);
    if (source.slot < 0) this.agenda.put(source, chunk.cells[0], router);
  }

  /** Visits every row that is earlier than `untilMs`. */
  drain(untilMs: number): void {
    const { agenda, width } = this;
    while (agenda.firstKey < untilMs) {
      const source = agenda.first;
      const chunk = source.chunks[0];
      const { cells } = chunk;
      const atMs = cells[source.offset];
      do {
        this.visit(source.router, chunk, source.offset);
        source.offset += width;
      } while (source.offset < cells.length && cells[source.offset] === atMs);
      if (source.offset === cells.length) {
        source.chunks.shift();
        source.offset = 0;
      }
      if (source.chunks.length === 0) agenda.remove(source);
      else agenda.put(source, source.chunks[0].cells[source.offset], source.router);
    }
  }
}
