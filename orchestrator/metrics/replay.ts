import { talkingEnds } from '../model/wiring.js';
import type { Observer } from './observer.js';
import { RESULT_VERSION } from '../model/result.js';
import type { Replay, ReplayFrame } from '../model/result.js';

const MOST_FRAMES = 240;

function merged(before: ReplayFrame, after: ReplayFrame, share: number): ReplayFrame {
  const both = (key: 'routersDown' | 'linksDown' | 'linksNotFull'): number[] =>
    [...new Set([...before[key], ...after[key]])].sort((a, b) => a - b);
  return {
    seconds: after.seconds,
    queueDepth: after.queueDepth.map((depth, router) =>
      depth === null ? null : Math.max(depth, before.queueDepth[router] ?? 0),
    ),
    load: after.load.map((load, router) =>
      load === null ? null : share * load + (1 - share) * (before.load[router] ?? 0),
    ),
    routersDown: both('routersDown'),
    linksDown: both('linksDown'),
    linksNotFull: both('linksNotFull'),
  };
}

/** The state of every router and link over time, in a bounded number of frames: as the run grows, frames merge in pairs. */
export class ReplayRecorder {
  private frames: ReplayFrame[] = [];
  private rowsPerFrame = 1;
  /** In the last frame. */
  private rows = 1;
  /** By router: real CPU time over its share, and modelled time. */
  private readonly busySeconds: number[][];
  private readonly losses: number[];
  private seconds = 0;
  private linksDown = { revision: -1, links: [] as number[] };

  /** In real time a router's CPU time is a part of its `cpu` share; in `sim` it is already scaled by that. */
  constructor(
    private readonly observer: Observer,
    private readonly realTime: boolean,
  ) {
    this.busySeconds = observer.loads.map(() => [0, 0]);
    this.losses = observer.adjacenciesWanted.map(() => 0);
  }

  record(seconds: number): void {
    const frame = this.frame(seconds);
    const last = this.frames.length - 1;
    if (this.rows < this.rowsPerFrame) {
      this.frames[last] = merged(this.frames[last], frame, 1 / ++this.rows);
      return;
    }
    if (last === MOST_FRAMES) {
      const [first, ...rest] = this.frames;
      this.frames = [
        first,
        ...rest.flatMap((each, index) => (index % 2 ? merged(rest[index - 1], each, 0.5) : [])),
      ];
      this.rowsPerFrame *= 2;
    }
    this.frames.push(frame);
    this.rows = 1;
  }

  replay(): Replay {
    const { truth, adjacencies, zeroMs } = this.observer;
    const { routers, links } = truth.plan;
    return {
      version: RESULT_VERSION,
      routers: routers.map(({ name, kind, position, config }) => ({
        name,
        kind,
        areas: config.areas.map(({ id }) => id),
        position,
      })),
      links: links.map(({ name, medium, ends }, link) => ({
        name,
        medium,
        routers: ends.map(({ router }) => router),
        area: routers[ends[0].router].config.interfaces[ends[0].interface].area,
        adjacencyLosses: zeroMs === null ? 0 : adjacencies.lossesOn[link],
      })),
      frames: this.frames.map((frame) => ({
        ...frame,
        load: frame.load.map((load) => load && Math.min(Math.round(100 * load) / 100, 1)),
      })),
    };
  }

  private frame(seconds: number): ReplayFrame {
    const { truth, loads, adjacencies, adjacenciesWanted } = this.observer;
    const { network } = truth;
    const passed = seconds - this.seconds;
    this.seconds = seconds;
    if (this.linksDown.revision !== network.revision) {
      const links = network.links.flatMap((link, index) =>
        talkingEnds(network, link).length < Math.min(link.ends.length, 2) ? index : [],
      );
      this.linksDown = { revision: network.revision, links };
    }
    const linksNotFull: number[] = [];
    adjacenciesWanted.forEach((wanted, link) => {
      const short =
        adjacencies.upOn[link] < wanted &&
        network.links[link].ends.every((end) => truth.reports(end.router, 'adjacencies'));
      if (short || adjacencies.lossesOn[link] > this.losses[link]) linksNotFull.push(link);
      this.losses[link] = adjacencies.lossesOn[link];
    });
    return {
      seconds,
      queueDepth: loads.map((load, router) =>
        truth.reports(router, 'queues') ? load.recentQueueDepth : null,
      ),
      load: loads.map((load, router) => {
        if (load.cpuSeconds === null) return null;
        const share = this.realTime ? (network.routers[router].limits.cpu ?? 1) : 1;
        const [before, now] = [
          this.busySeconds[router],
          [load.cpuSeconds / share, load.count('busyMs') / 1000],
        ];
        this.busySeconds[router] = now;
        return passed > 0 ? Math.max(now[0] - before[0], now[1] - before[1], 0) / passed : 0;
      }),
      routersDown: network.routers.flatMap(({ up }, router) => (up ? [] : router)),
      linksDown: this.linksDown.links,
      linksNotFull,
    };
  }
}
