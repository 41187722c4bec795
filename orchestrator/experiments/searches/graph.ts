/** The network as a graph whose vertices are its routers and then its links, so that a LAN needs no special case. */

import { Agenda } from '../../../router-image/agenda.js';
import { InputError } from '../../errors.js';
import { globMatcher } from '../../schema/glob.js';
import { didYouMean, listed, quoted } from '../../schema/wording.js';
import type { Subject } from './subject.js';

/** How many routers `load` follows paths from. */
const MOST_SOURCES = 48;

export interface Part {
  kind: 'router' | 'link';
  name: string;
  /** Indexes the plan's routers or links. */
  index: number;
  isLan: boolean;
}

export class Graph {
  readonly parts: Part[];
  readonly routers: number;
  /** By vertex: a router's links, and a link's routers. */
  readonly neighbors: number[][];
  /** In step with `neighbors`. */
  private readonly costs: number[][];
  /** By vertex: the area of a link. */
  readonly areas: (number | null)[];

  constructor({ plan, scenario: { topology } }: Pick<Subject, 'plan' | 'scenario'>) {
    // The links of monitors follow the network's own.
    const own = plan.links.slice(0, topology.links.length + topology.lans.length);
    this.routers = plan.routers.length;
    this.parts = [
      ...plan.routers.map(({ name }, index): Part => ({ kind: 'router', name, index, isLan: false })),
      ...own.map(({ name, medium }, index): Part => ({ kind: 'link', name, index, isLan: medium === 'lan' })),
    ];
    this.neighbors = this.parts.map(() => []);
    this.costs = this.parts.map(() => []);
    this.areas = this.parts.map(() => null);
    own.forEach(({ ends }, index) => {
      const link = this.routers + index;
      for (const end of ends) {
        const { cost, area } = plan.routers[end.router].config.interfaces[end.interface];
        this.neighbors[end.router].push(link);
        this.costs[end.router].push(cost);
        this.neighbors[link].push(end.router);
        this.costs[link].push(0);
        this.areas[link] = area;
      }
    });
  }

  /** The vertices whose names match one of the globs, or all of them if there is none. */
  matching(globs: readonly string[], vertices: readonly number[], what: string): number[] {
    if (globs.length === 0) return [...vertices];
    const names = vertices.map((vertex) => this.parts[vertex].name);
    const chosen = globs.flatMap((glob) => {
      const matches = names.includes(glob) ? (name: string) => name === glob : globMatcher(glob);
      const found = vertices.filter((_, index) => matches(names[index]));
      if (found.length > 0) return found;
      const hint = didYouMean(glob, names) || ` They are ${listed(names)}.`;
      throw new InputError(`--only ${quoted(glob)} matches none of the ${what}.${hint}`);
    });
    return [...new Set(chosen)].sort((a, b) => a - b);
  }

  isRouter(vertex: number): boolean {
    return vertex < this.routers;
  }

  /** A router itself, or those on a link. */
  routersAt(vertex: number): number[] {
    return this.isRouter(vertex) ? [vertex] : this.neighbors[vertex];
  }

  /** The routers that lose the largest part of what was their piece of the network when this vertex goes. */
  cutOffBy(vertex: number): number[] {
    const seen = new Uint8Array(this.parts.length);
    seen[vertex] = 1;
    const pieces = this.neighbors[vertex].flatMap((start) => {
      if (seen[start]) return [];
      const piece = [start];
      seen[start] = 1;
      for (const at of piece) {
        for (const next of this.neighbors[at]) {
          if (!seen[next]) piece.push(next);
          seen[next] = 1;
        }
      }
      return [piece.filter((each) => this.isRouter(each))];
    });
    return pieces
      .sort((a, b) => b.length - a.length)
      .slice(1)
      .flat()
      .sort((a, b) => a - b);
  }

  /**
   * Without the vertices of `gone`: each vertex whose loss would part routers, and how many it would part from the
   * largest piece. This is Hopcroft and Tarjan's search for articulation points.
   */
  separators(gone: Iterable<number>): Map<number, number> {
    const size = this.parts.length;
    const [order, low, below, parted, largest, turn] = Array.from({ length: 6 }, () => new Int32Array(size));
    const found = new Map<number, number>();
    for (const vertex of gone) order[vertex] = -1;
    let clock = 0;
    for (let root = 0; root < this.routers; root++) {
      if (order[root] !== 0) continue;
      const [path, piece] = [[root], [root]];
      order[root] = low[root] = ++clock;
      while (path.length > 0) {
        const at = path[path.length - 1];
        const next = this.neighbors[at].at(turn[at]++);
        if (next === undefined) {
          path.pop();
          below[at] += Number(this.isRouter(at));
          const parent = path.at(-1);
          if (parent === undefined) continue;
          below[parent] += below[at];
          low[parent] = Math.min(low[parent], low[at]);
          if (low[at] < order[parent]) continue;
          parted[parent] += below[at];
          largest[parent] = Math.max(largest[parent], below[at]);
        } else if (order[next] > 0) low[at] = Math.min(low[at], order[next]);
        else if (order[next] === 0) {
          order[next] = low[next] = ++clock;
          path.push(next);
          piece.push(next);
        }
      }
      for (const vertex of piece) {
        const others = below[root] - Number(this.isRouter(vertex));
        const cutOff = others - Math.max(largest[vertex], others - parted[vertex]);
        if (cutOff > 0) found.set(vertex, cutOff);
      }
    }
    return found;
  }

  /** By vertex, how many shortest paths between routers use it, without the vertices of `gone`. Equal paths share. */
  load(gone: readonly number[] = []): number[] {
    const load = this.parts.map(() => 0);
    const step = Math.max(this.routers / MOST_SOURCES, 1);
    for (let source = 0; source < this.routers; source += step) {
      if (gone.includes(Math.floor(source))) continue;
      const { reached, parents } = this.shortestPaths(Math.floor(source), gone);
      const through = this.parts.map((_, vertex) => Number(this.isRouter(vertex)));
      for (const vertex of reached.reverse()) {
        load[vertex] += through[vertex];
        for (const parent of parents[vertex]) through[parent] += through[vertex] / parents[vertex].length;
      }
    }
    return load;
  }

  /** The vertices in order of distance, and by vertex those just before it on its shortest paths. */
  private shortestPaths(source: number, gone: readonly number[]): { reached: number[]; parents: number[][] } {
    const items = this.parts.map((_, vertex) => ({ slot: -1, vertex }));
    const distances = this.parts.map((_, vertex): number => (gone.includes(vertex) ? -1 : Infinity));
    const parents = this.parts.map((): number[] => []);
    const reached: number[] = [];
    const waiting = new Agenda<(typeof items)[number]>();
    waiting.put(items[source], (distances[source] = 0));
    while (waiting.firstKey < Infinity) {
      const { vertex } = waiting.take();
      reached.push(vertex);
      this.neighbors[vertex].forEach((next, turn) => {
        const distance = distances[vertex] + this.costs[vertex][turn];
        if (distance === distances[next]) parents[next].push(vertex);
        if (distance >= distances[next]) return;
        [distances[next], parents[next]] = [distance, [vertex]];
        // At one distance, links come before the routers that they lead to.
        waiting.put(items[next], distance - (this.isRouter(next) ? 0 : 0.5));
      });
    }
    return { reached, parents };
  }
}
