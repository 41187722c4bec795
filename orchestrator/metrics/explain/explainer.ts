import { FOLLOWING_CAUSES } from '../../../router-image/ospf/evidence/evidence.js';
import type { RouterEvent } from '../../../router-image/ospf/host.js';
import { MOST_LOSSES_KEPT } from '../../model/losses.js';
import type { CauseTotal, ExplainedLoss, Explanation, LossCause } from '../../model/losses.js';
import { toSeconds } from '../../model/result.js';
import type { GroundTruth } from '../ground-truth.js';
import { spfMsOf } from '../log-entries.js';
import type { Sample } from '../router-load.js';
import { Chain } from './chain.js';
import { diagnose } from './diagnose.js';
import type { End, Fall, NeighborEvent } from './fall.js';
import { HostHistory } from './host-history.js';
import { remediesFor } from './remedies.js';

/** A loss waits for its far end's report until this many later ones have come. */
const MOST_WAITING = 4096;
/** The far end's log may time its own cause this much after the near end has seen the effect. */
const CLOCK_ERROR_MS = 20;
const SHORTEST_SPF_KEPT_MS = 20;

/** Works out why each counted adjacency fell, from the reports of both its ends. Its memory does not grow with the run. */
export class Explainer {
  private readonly hosts: HostHistory[];
  /** In order of time. */
  private waiting: Fall[] = [];
  /** Those whose far end has yet to report, by that end and its neighbour. */
  private readonly unanswered = new Map<string, Fall>();
  private zeroMs: number | null = null;
  private chain: Chain | null = null;
  private total = 0;
  private fed = 0;
  private losses: ExplainedLoss[] = [];
  private readonly causes = new Map<LossCause, CauseTotal>();
  private readonly events = new Map<number, number>();

  constructor(private readonly truth: GroundTruth) {
    this.hosts = truth.plan.routers.map(() => new HostHistory());
  }

  /** Forgets the losses so far. */
  restart(zeroMs: number): void {
    this.zeroMs = zeroMs;
    this.chain = null;
    this.total = this.fed = 0;
    [this.waiting, this.losses] = [[], []];
    for (const map of [this.unanswered, this.causes, this.events]) map.clear();
  }

  sample(router: number, sample: Sample): void {
    this.hosts[router].note(sample);
    // Once the last router has been sampled, every host's history is as up to date as the reports.
    if (this.waiting.length > 0 && router === this.hosts.length - 1) this.settle(sample.untilMs);
  }

  /** `isLoss` marks the report that makes a loss count. */
  event(router: number, event: RouterEvent, isLoss: boolean): void {
    if (event.type === 'spf' && spfMsOf(event) >= SHORTEST_SPF_KEPT_MS)
      this.hosts[router].spfRuns.add(event.atMs - spfMsOf(event), event.atMs);
    if (event.type === 'hello-gaps') this.hosts[router].helloGaps.set(event.interface, event.hellos);
    if (event.type !== 'neighbor' || this.zeroMs === null) return;
    if (event.from !== 'Full' && (event.to !== 'Full' || this.unanswered.size === 0)) return;
    const neighbor = this.truth.routersById.get(event.neighborId);
    if (neighbor === undefined) return;
    const link = this.truth.linksOf[router].at(event.interface) ?? null;
    // A far end that is Full anew without having left it has restarted, and knows nothing of the loss.
    if (event.to === 'Full') return void this.unanswered.delete(`${link} ${router} ${neighbor}`);
    if (!isLoss) return this.answer(`${link} ${router} ${neighbor}`, event);
    const near = { ...this.endOf(router, link, event.neighborId), report: event };
    const far = this.endOf(neighbor, link, this.truth.network.routers[router].config.routerId);
    const fall = { number: ++this.total, atMs: event.atMs, link, near, far };
    this.waiting.push(fall);
    this.unanswered.delete(`${link} ${router} ${neighbor}`);
    if (this.truth.reports(neighbor, 'adjacencies')) this.unanswered.set(keyOf(fall), fall);
  }

  /** Ends the wait for reports. */
  finish(): Explanation {
    for (const fall of this.waiting.splice(0)) this.explain(fall);
    return {
      version: 1,
      total: this.total,
      causes: [...this.causes.values()].sort((a, b) => b.losses - a.losses),
      events: [...this.events]
        .map(([event, losses]) => ({ event, losses }))
        .sort((a, b) => b.losses - a.losses),
      fed: this.fed,
      losses: this.losses,
    };
  }

  private answer(key: string, report: NeighborEvent): void {
    const fall = this.unanswered.get(key);
    if (!fall) return;
    this.unanswered.delete(key);
    const { near, far } = fall;
    far.report = report;
    const cameFirst =
      FOLLOWING_CAUSES.includes(near.report.cause) &&
      !FOLLOWING_CAUSES.includes(report.cause) &&
      report.atMs - fall.atMs <= CLOCK_ERROR_MS;
    if (cameFirst) Object.assign(fall, { near: far, far: near });
  }

  private endOf(router: number, link: number | null, neighborId: number): End {
    const { network, plan } = this.truth;
    const { interfaces, virtualLinks, settings } = network.routers[router].config;
    const end = link === null ? undefined : network.links[link].ends.find((each) => each.router === router);
    const place = end ? interfaces[end.interface] : virtualLinks.find(({ peerId }) => peerId === neighborId);
    return {
      router,
      name: plan.routers[router].name,
      interface: end?.interface ?? null,
      isPeer: this.truth.isPeer(router),
      settings: place?.settings ?? settings,
      impairment: end?.impairment ?? null,
      report: null,
    };
  }

  /** Explains, in order, the losses of which all is known. */
  private settle(nowMs: number): void {
    const { waiting, unanswered, truth } = this;
    const isOpen = (fall: Fall, index: number): boolean =>
      waiting.length - index <= MOST_WAITING &&
      (nowMs < (fall.far.report?.atMs ?? fall.atMs) + 2 * truth.plan.sampleIntervalMs ||
        (unanswered.get(keyOf(fall)) === fall && truth.network.routers[fall.far.router].up));
    const open = waiting.findIndex(isOpen);
    for (const fall of waiting.splice(0, open < 0 ? Infinity : open)) this.explain(fall);
  }

  private explain(fall: Fall): void {
    const { truth, causes, events } = this;
    const { number, atMs, link, near, far } = fall;
    const zeroMs = this.zeroMs ?? 0;
    if (this.unanswered.get(keyOf(fall)) === fall) this.unanswered.delete(keyOf(fall));
    const diagnosis = diagnose(truth, fall, this.hosts);
    const { cause, evidence } = diagnosis;
    const links = (this.chain ??= new Chain(truth, zeroMs)).link(fall, cause);
    const total = causes.get(cause) ?? { cause, losses: 0, remedies: remediesFor(fall, diagnosis) };
    causes.set(cause, total);
    total.losses++;
    if (links.setOffBy) events.set(links.setOffBy.event, (events.get(links.setOffBy.event) ?? 0) + 1);
    if (links.fedBy.length > 0) this.fed++;
    if (number > MOST_LOSSES_KEPT) return;
    this.losses.push({
      number,
      seconds: toSeconds(atMs - zeroMs),
      link: link === null ? null : truth.plan.links[link].name,
      router: near.name,
      neighbor: far.name,
      cause,
      evidence,
      ...links,
    });
  }
}

function keyOf({ link, near, far }: Fall): string {
  return `${link} ${far.router} ${near.router}`;
}
