import { setImmediate as nextTurn } from 'node:timers/promises';
import { Agenda } from '../../../router-image/agenda.js';
import { LsaPool } from '../../../router-image/ospf/pool/pool.js';
import { Network } from '../../model/network.js';
import type { Action, Plan } from '../../model/plan.js';
import { Random } from '../../model/random.js';
import type { Lab, LabHealth, LabOptions } from '../runtime.js';
import { Capture } from '../capture.js';
import { SimListener } from './listener.js';
import { checkHeap } from './memory.js';
import { SimNode } from './node.js';
import { Port } from './port.js';
import type { Clock, Segment } from './port.js';
import { SimSkippedStart } from './skipped-start.js';

/** How long the simulation may keep the event loop, and so Ctrl-C and the progress display, waiting. */
const TURN_MS = 50;
const EVENTS_BETWEEN_CLOCK_READS = 256;

export class SimLab implements Lab {
  readonly environment = { links: 'simulated' };
  readonly warnings: string[] = [];
  readonly skippedStart?: SimSkippedStart;
  private readonly clock: Clock = { nowMs: 0, agenda: new Agenda() };
  private readonly network: Network;
  private readonly nodes: SimNode[];
  private readonly segments: Segment[];
  private readonly captures: Capture[];
  private readonly monitors: SimListener[];
  private turnEndsMs = 0;

  constructor(
    plan: Plan,
    private readonly options: LabOptions,
  ) {
    this.network = new Network(plan);
    this.captures = options.captureFiles?.map((file) => new Capture(file)) ?? [];
    const shared = { pool: new LsaPool(), startTrees: options.startTrees };
    this.nodes = this.network.routers.map(
      (state, router) =>
        new SimNode(state, plan.plugins, shared, this.clock, (observation) =>
          options.observe(router, observation),
        ),
    );
    this.segments = this.network.links.map((link, index) => {
      const segment: Segment = { ports: [], listeners: [] };
      const capture = this.captures.at(index);
      if (capture) segment.listeners.push((atMs, frame) => capture.add(atMs, frame));
      for (const end of link.ends) {
        const node = this.nodes[end.router];
        // By name, so that a change elsewhere leaves this end's random draws as they were.
        const makeRandom = (): Random =>
          new Random(plan.seed, JSON.stringify(['line', link.name, plan.routers[end.router].name]));
        const port = new Port(end, makeRandom, node, segment, this.clock);
        node.ports[end.interface] = port;
        segment.ports.push(port);
      }
      return segment;
    });
    this.monitors = plan.monitors.map(
      (monitor, index) =>
        new SimListener(monitor, this.segments[monitor.link], this.clock, (heard) =>
          options.heard?.(index, heard),
        ),
    );
    for (const { ports, listeners } of this.segments)
      if (ports.length === 2 && listeners.length === 0) [ports[0].peer, ports[1].peer] = [ports[1], ports[0]];
    for (const node of this.nodes) node.start();
    if (plan.coldStart === 'skip') this.skippedStart = new SimSkippedStart(plan, this.nodes, this.clock);
  }

  nowMs(): number {
    return this.clock.nowMs;
  }

  /** Does all that falls before `untilMs`. An abort ends it early, at the time reached. */
  async advance(untilMs: number): Promise<void> {
    const { clock } = this;
    do {
      for (let left = EVENTS_BETWEEN_CLOCK_READS; left > 0 && clock.agenda.firstKey < untilMs; left--) {
        clock.nowMs = clock.agenda.firstKey;
        clock.agenda.take().fire();
      }
      if (performance.now() >= this.turnEndsMs) {
        checkHeap();
        await nextTurn();
        this.turnEndsMs = performance.now() + TURN_MS;
      }
    } while (clock.agenda.firstKey < untilMs && !this.options.signal.aborted);
    if (clock.agenda.firstKey >= untilMs) clock.nowMs = Math.max(clock.nowMs, untilMs);
    for (const node of this.nodes) node.report();
  }

  async apply(actions: Action[]): Promise<number[]> {
    return actions.map((action) => {
      this.applyOne(action);
      return this.clock.nowMs;
    });
  }

  async health(): Promise<LabHealth> {
    let linkQueueDrops = 0;
    for (const { ports } of this.segments) for (const port of ports) linkQueueDrops += port.line.queueDrops;
    return {
      linkQueueDrops,
      hostDrops: 0,
      relayedPackets: 0,
      relayLatePackets: 0,
      relayWorstLateMs: 0,
      hostBusySeconds: 0,
      hostTotalSeconds: 0,
    };
  }

  async kernelRoutes(): Promise<null> {
    return null;
  }

  async stop(): Promise<void> {
    for (const { listener } of this.monitors) listener.report(this.clock.nowMs);
    for (const capture of this.captures) capture.flush();
  }

  private applyOne(action: Action): void {
    const moved =
      action.type === 'carrier'
        ? action.ends
            .map((end) => this.segments[action.link].ports[end])
            .filter(({ end }) => end.carrier !== action.up)
        : [];
    this.network.apply(action);
    switch (action.type) {
      case 'carrier':
        for (const port of moved) this.nodes[port.end.router].carrierChanged(port);
        break;
      case 'impair':
        this.segments[action.link].ports[action.end].reshape();
        break;
      case 'stop':
        this.nodes[action.router].stop();
        break;
      case 'start':
        this.nodes[action.router].start();
        break;
      case 'command':
        this.nodes[action.router].command(action.command);
        break;
      case 'limit':
        this.nodes[action.router].limit(action.limits);
        break;
    }
  }
}
