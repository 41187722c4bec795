import { talkingEnds } from '../model/wiring.js';
import { BusyShare } from './busy-share.js';
import type { Observer } from './observer.js';
import { RESULT_VERSION } from '../model/result.js';
import type { Replay, ReplayFrame } from '../model/result.js';

const MOST_FRAMES = 240;

function merged(before: ReplayFrame, after: ReplayFrame, share: number): ReplayFrame {
  const both = (key: 'routersDown' | 'linksDown' | 'linksNotFull' | 'virtualLinksDown'): number[] =>
    [...new Set([...(before[key] ?? []), ...(after[key] ?? [])])].sort((a, b) => a - b);
  return {
    seconds: after.seconds,
    queueDepth: after.queueDepth.map((depth, router) =>
      depth === null ? null : Math.max(depth, before.queueDepth[router] ?? 0),
    ),
    load: after.load.map((load, router) =>
      load === null ? before.load[router] : share * load + (1 - share) * (before.load[router] ?? load),
    ),
    routersDown: both('routersDown'),
    linksDown: both('linksDown'),
    linksNotFull: both('linksNotFull'),
    ...(after.virtualLinksDown && { virtualLinksDown: both('virtualLinksDown') }),
  };
}

/** A frame for which a router's report was late gets the load of that report, which covers it. */
function withLateLoads(frames: readonly ReplayFrame[]): ReplayFrame[] {
  let later: ReplayFrame['load'] = [];
  const filled = frames.toReversed().map((frame) => {
    later = frame.load.map((load, router) =>
      load === null ? (later[router] ?? null) : Math.round(100 * load) / 100,
    );
    return { ...frame, load: later };
  });
  return filled.reverse();
}

interface VirtualLink {
  routers: number[];
  transitArea: number;
  /** Since when it had been Full at the row before. */
  sinceMs?: number | null;
}

/** The state of every router and link over time, in a bounded number of frames: as the run grows, frames merge in pairs. */
export class ReplayRecorder {
  private frames: ReplayFrame[] = [];
  private rowsPerFrame = 1;
  /** In the last frame. */
  private rows = 1;
  private readonly busy: BusyShare[];
  private readonly virtualLinks: VirtualLink[];
  private readonly losses: number[];
  private linksDown = { revision: -1, links: [] as number[] };

  constructor(
    private readonly observer: Observer,
    realTime: boolean,
  ) {
    const { routers } = observer.truth.plan;
    this.busy = routers.map(() => new BusyShare(realTime));
    this.virtualLinks = routers.flatMap(({ config }, router) =>
      config.virtualLinks.flatMap(({ peerId, transitArea }) => {
        const peer = routers.findIndex((each) => each.config.routerId === peerId);
        return peer > router ? { routers: [router, peer], transitArea } : [];
      }),
    );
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
      virtualLinks: this.virtualLinks.map(({ routers: ends }) => ({
        name: ends.map((end) => routers[end].name).join('-'),
        routers: ends,
      })),
      frames: withLateLoads(this.frames),
    };
  }

  private frame(seconds: number): ReplayFrame {
    const { truth, loads, adjacencies, adjacenciesWanted } = this.observer;
    const { network } = truth;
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
        const { up, limits } = network.routers[router];
        if (!up) this.busy[router].forgetJob();
        return this.busy[router].take(load, 1000 * seconds, limits.cpu);
      }),
      routersDown: network.routers.flatMap(({ up }, router) => (up ? [] : router)),
      linksDown: this.linksDown.links,
      linksNotFull,
      ...(this.virtualLinks.length > 0 && { virtualLinksDown: this.virtualLinksDown() }),
    };
  }

  /** Now, or at any time since the row before. */
  private virtualLinksDown(): number[] {
    const { truth, adjacencies } = this.observer;
    return this.virtualLinks.flatMap((link, index) => {
      const before = link.sinceMs;
      link.sinceMs = adjacencies.virtualSinceMs(link.transitArea, link.routers);
      const known = link.routers.some((router) => truth.reports(router, 'adjacencies'));
      return known && (link.sinceMs === null || link.sinceMs !== (before ?? link.sinceMs)) ? index : [];
    });
  }
}
