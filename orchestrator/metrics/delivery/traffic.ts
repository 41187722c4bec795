import { isDeepStrictEqual } from 'node:util';
import { sizeOf } from '../../../router-image/ospf/address.js';
import type { FlowReading, TrafficReading } from '../../model/readings.js';
import { isSame, type DataPlane } from './data-plane.js';
import { blankColumns, copyColumns, FlowPaths, type PathColumns } from './flow-paths.js';
import { FlowTally, LostRate } from './flow-tally.js';
import { AddressTarget, linksByAddress, RouterTarget, type FlowTarget } from './flow-target.js';
import type { Forwarder } from './forwarder.js';

/** A result lists this many spells of loss for one flow, and fewer for each of very many flows. */
const SPELLS = { most: 200, fewest: 4, inAll: 20_000 };

/** The paths at time zero, by destination: a router, or -1 less an address. Runs with the same start share them. */
export type StartPaths = Map<number, PathColumns>;

/** What the scenario's flows lose. docs/traffic.md has the rules. */
export class Traffic {
  /** Of all flows. */
  readonly lost = new LostRate();
  private readonly paths: FlowPaths;
  private readonly tallies: FlowTally[];
  /** By router. */
  private readonly flowsFrom: Set<FlowTally>[];
  /** In order of address. */
  private readonly targets: FlowTarget[];
  private nowMs: number;

  constructor(
    private readonly plane: DataPlane,
    private readonly zeroMs: number,
    isWithdrawn: (address: number, length: number) => boolean,
    shared?: StartPaths,
  ) {
    const { truth, forwarders } = plane;
    const flows = truth.plan.traffic;
    const mostSpells = Math.min(Math.max(SPELLS.inAll / flows.length, SPELLS.fewest), SPELLS.most);
    this.nowMs = zeroMs;
    this.lost.restart(zeroMs);
    this.paths = new FlowPaths(plane);
    this.tallies = flows.map((flow) => new FlowTally(flow, mostSpells, zeroMs));
    this.flowsFrom = forwarders.map(() => new Set());
    const links = flows.some(({ to }) => 'address' in to) ? linksByAddress(truth) : null;
    const targetOf = (key: number): FlowTarget => {
      const known = shared?.get(key);
      const columns = known ? copyColumns(known) : blankColumns(forwarders.length);
      return key >= 0
        ? new RouterTarget(truth, key, columns)
        : new AddressTarget(plane, -1 - key, columns, links?.get(-1 - key), isWithdrawn);
    };
    const targets = new Map<number, FlowTarget>();
    for (const tally of this.tallies) {
      const { from, to } = tally.flow;
      for (const router of from) this.flowsFrom[router].add(tally);
      for (const key of 'address' in to ? [-1 - to.address] : to.routers) {
        const target = targets.get(key) ?? targetOf(key);
        targets.set(key, target);
        target.flows.add(tally);
      }
    }
    for (const [key, target] of targets) {
      this.findPlaces(target);
      for (const { flow } of target.flows) for (const sender of flow.from) this.count(target, sender);
      if (shared && !shared.has(key)) shared.set(key, copyColumns(target.columns));
    }
    this.targets = [...targets.values()].sort((a, b) => a.address - b.address);
  }

  hasAnyWithin(address: number, length: number): boolean {
    return (this.targets.at(this.firstFrom(address))?.address ?? Infinity) < address + sizeOf(length);
  }

  /** The next hops of the router's routes within that prefix have changed. */
  routesChanged(atMs: number, router: number, address: number, length: number): void {
    const end = this.firstFrom(address + sizeOf(length));
    this.nowMs = Math.max(this.nowMs, atMs);
    for (let index = this.firstFrom(address); index < end; index++) {
      const target = this.targets[index];
      this.findPlaces(target);
      if (this.paths.isKnown(target, router)) this.recount(target, [router]);
    }
  }

  /** These forwarders have been replaced in the data plane. */
  replaced(atMs: number, former: readonly Forwarder[]): void {
    const { paths, targets } = this;
    const { forwarders } = this.plane;
    // Packets may go to the same routers as before, and be lost at another rate.
    const onOtherLinks = new Set(
      former.filter((old) => {
        const fresh = forwarders[old.router];
        return (
          (old.losses ?? fresh.losses) &&
          !(old.isWiredAs(fresh) && isDeepStrictEqual(old.losses, fresh.losses))
        );
      }),
    );
    let moved = false;
    this.nowMs = Math.max(this.nowMs, atMs);
    for (const target of targets) {
      if (target.refresh()) {
        moved = true;
        this.findPlaces(target);
        this.recount(target, [...forwarders.keys()]);
        continue;
      }
      const differs = (old: Forwarder): boolean =>
        paths.isKnown(target, old.router) &&
        (onOtherLinks.has(old) ||
          !isSame(paths.next(old, target), paths.next(forwarders[old.router], target)));
      this.recount(
        target,
        former.filter(differs).map(({ router }) => router),
      );
    }
    if (moved) targets.sort((a, b) => a.address - b.address);
  }

  readingAt(atMs: number): TrafficReading {
    return { lostBytes: this.lost.areaUntil(atMs), flows: () => this.flowsAt(atMs) };
  }

  private flowsAt(atMs: number): FlowReading[] {
    const longest = new Map(this.tallies.map((tally) => [tally, tally.longestMs]));
    for (const target of this.targets) {
      target.counted?.untilMs.forEach((untilMs, sender) => {
        if (untilMs !== Infinity) return;
        const lastedMs = atMs - (target.counted?.sinceMs[sender] ?? atMs);
        for (const tally of this.flowsBetween(sender, target))
          longest.set(tally, Math.max(longest.get(tally) ?? 0, lastedMs));
      });
    }
    return this.tallies.map((tally) => {
      const [offeredBytes, lostBytes] = [tally.rate * (atMs - this.zeroMs), tally.lost.areaUntil(atMs)];
      return {
        name: tally.flow.name,
        bitsPerSecond: tally.flow.bitsPerSecond,
        offeredBytes,
        lostBytes,
        lostShare: offeredBytes > 0 ? lostBytes / offeredBytes : tally.lost.value / tally.rate,
        longestMs: longest.get(tally) ?? 0,
        spells: tally.spellsUntil(atMs),
      };
    });
  }

  private findPlaces(target: FlowTarget): void {
    target.places = this.plane.tables.placesAround(target.address, 32);
  }

  private recount(target: FlowTarget, changed: readonly number[]): void {
    if (changed.length === 0) return;
    for (const router of this.paths.forget(target, changed))
      if (this.flowsBetween(router, target).length > 0) this.count(target, router);
  }

  private flowsBetween(sender: number, { flows }: FlowTarget): FlowTally[] {
    const from = this.flowsFrom[sender];
    const [fewer, more] = from.size < flows.size ? [from, flows] : [flows, from];
    const both: FlowTally[] = [];
    for (const tally of fewer) if (more.has(tally)) both.push(tally);
    return both;
  }

  /** Brings the tallies up to date with what becomes of the sender's packets. */
  private count(target: FlowTarget, sender: number): void {
    if (sender === target.router) return;
    this.paths.follow(target, sender);
    const lost = target.columns.lost[sender];
    if (lost === 0 && !target.counted) return;
    const column = (value: number): Float64Array => new Float64Array(this.flowsFrom.length).fill(value);
    const counted = (target.counted ??= { lost: column(0), sinceMs: column(0), untilMs: column(-Infinity) });
    const { nowMs } = this;
    const before = counted.lost[sender];
    const [isBroken, wasBroken] = [target.columns.broken[sender] === 1, counted.untilMs[sender] === Infinity];
    if (lost === before && isBroken === wasBroken) return;
    counted.lost[sender] = lost;
    // A path that was back for no time at all does not end a loss.
    if (isBroken && counted.untilMs[sender] < nowMs) counted.sinceMs[sender] = nowMs;
    if (isBroken !== wasBroken) counted.untilMs[sender] = isBroken ? Infinity : nowMs;
    for (const tally of this.flowsBetween(sender, target)) {
      tally.lost.change(nowMs, before * tally.pairRate, lost * tally.pairRate);
      this.lost.change(nowMs, before * tally.pairRate, lost * tally.pairRate);
      if (isBroken && !wasBroken) tally.broke(nowMs);
      else if (wasBroken && !isBroken) tally.mended(nowMs, counted.sinceMs[sender]);
    }
  }

  private firstFrom(address: number): number {
    let [low, high] = [0, this.targets.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.targets[middle].address < address) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
