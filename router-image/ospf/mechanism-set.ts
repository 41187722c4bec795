import type { Interface, Interfaces } from './adjacency/interface.js';
import type { Neighbor } from './adjacency/neighbor.js';
import type { RouterConfig } from './config.js';
import type { Context } from './context.js';
import type { Database } from './database/database.js';
import type { Lsa, Store } from './database/store.js';
import type { Transmitter } from './flooding/transmitter.js';
import { hookTable } from './hook-table.js';
import type {
  AreaView,
  CongestionLevel,
  Hooks,
  InterfaceView,
  LsaView,
  Mechanism,
  RouterView,
  TimerView,
} from './hooks.js';
import type { LimitState } from './host.js';
import type { Externals } from './origination/externals.js';
import type { Originator } from './origination/originator.js';
import type { RouterSettings } from './settings.js';
import type { Input } from './work/input.js';

export interface MechanismContext extends Context {
  readonly interfaces: Interfaces;
  readonly input: Pick<Input, 'depth'>;
  readonly transmitter: Pick<Transmitter, 'transmit'>;
  readonly database: Pick<Database, 'all' | 'flush' | 'remove'>;
  readonly originator: Pick<Originator, 'touch' | 'touchOwnLsas' | 'retime'>;
  readonly externals: Pick<Externals, 'imported' | 'reviewAll'>;
}

const LEVEL_NAMES = ['none', 'low', 'high'] as const;

/** The router as one mechanism sees it. The views that a mechanism hands back are the router's own objects. */
class View implements RouterView {
  setting: unknown = null;
  private readonly counterNames = new Map<string, string>();

  constructor(
    private readonly context: MechanismContext,
    private readonly set: MechanismSet,
    private readonly key: string,
  ) {}

  settingOn(iface: InterfaceView): unknown {
    return iface.settings.mechanisms[this.key] ?? null;
  }

  count(counter: string): void {
    let name = this.counterNames.get(counter);
    if (!name) this.counterNames.set(counter, (name = `${this.key}:${counter}`));
    this.context.count(name);
  }

  get routerId(): number {
    return this.context.routerId;
  }

  get nowMs(): number {
    return this.context.nowMs;
  }

  random(): number {
    return this.context.random();
  }

  timer(fire: () => void): TimerView {
    return this.context.scheduler.timer(fire);
  }

  get settings(): RouterSettings {
    return this.context.settings;
  }

  get interfaces(): readonly InterfaceView[] {
    return this.context.interfaces.all;
  }

  get areas(): AreaView[] {
    return [...this.context.areas.values()];
  }

  get isAbr(): boolean {
    return this.context.roles.isAbr;
  }

  get queueDepth(): number {
    return this.context.input.depth;
  }

  get retransmissions(): number {
    return this.context.counters.retransmissions;
  }

  get externals(): number {
    return this.context.externals.imported;
  }

  lsas(): Iterable<LsaView> {
    return this.context.database.all();
  }

  unacknowledged(neighbor: Neighbor): LsaView[] {
    return neighbor.unacknowledged();
  }

  get congestion(): CongestionLevel {
    return this.set.congestion;
  }

  declareCongestion(level: CongestionLevel): void {
    const { context, set } = this;
    if (level === set.congestion) return;
    set.congestion = level;
    context.host.event({ atMs: context.nowMs, type: 'congestion', level: LEVEL_NAMES[level] });
    for (const hook of context.hooks.congestionChanged) hook();
    for (const iface of context.interfaces.all) iface.retryUpdates();
    context.transmitter.transmit();
  }

  declareLimit(state: LimitState): void {
    const { host, nowMs, interfaces, database, routerId } = this.context;
    this.set.limitState = state;
    host.event({ atMs: nowMs, type: 'database-limit', state });
    const leaves = state === 'ignoring' || state === 'shut-out';
    if (state === 'normal') this.set.recoveries++;
    for (const iface of interfaces.all) {
      for (const neighbor of leaves ? iface.neighbors : []) neighbor.handle('KillNbr', 'DatabaseLimit');
      iface.review();
    }
    for (const lsa of leaves ? [...database.all()] : [])
      if (lsa.advertisingRouter !== routerId) database.remove(lsa);
  }

  sendHello(iface: Interface): void {
    iface.helloSoon();
  }

  reviewInterface(iface: Interface): void {
    iface.review();
  }

  reviewAdjacency(neighbor: Neighbor, cause?: string): void {
    neighbor.handle('AdjOK?', cause);
  }

  restartExchange(neighbor: Neighbor, cause: string): void {
    neighbor.handle('SeqNumberMismatch', cause);
  }

  resumeExchange(neighbor: Neighbor): void {
    neighbor.exchange.resume();
  }

  retryUpdates(iface: Interface, neighbor?: Neighbor): void {
    if (neighbor) neighbor.updates.wake();
    else iface.retryUpdates();
  }

  floodTo(neighbor: Neighbor, lsa: Lsa): void {
    const isWanted = neighbor.atLeast('Exchange') && neighbor.iface.carries(lsa.store) && neighbor.takes(lsa);
    if (isWanted && !lsa.isRemoved) neighbor.flood(lsa);
  }

  flush(lsa: Lsa): void {
    if (!lsa.flushed && !lsa.isRemoved) this.context.database.flush(lsa, 'originated');
  }

  touchLsa(scope: Store, type: number, id: number): void {
    this.context.originator.touch(scope, type, id);
  }

  touchOwnLsas(): void {
    this.context.originator.touchOwnLsas();
  }

  touchExternals(): void {
    this.context.externals.reviewAll();
  }

  repaceOriginations(): void {
    this.context.originator.retime();
  }
}

/** The mechanisms that have been switched on in one life of the router. */
export class MechanismSet {
  congestion: CongestionLevel = 0;
  limitState: LimitState = 'normal';
  /** How often it has come back to normal. */
  recoveries = 0;
  private readonly created = new Map<string, { view: View; hooks: Hooks }>();

  constructor(
    private readonly context: MechanismContext,
    private readonly known: readonly Mechanism[],
  ) {}

  /** Creates those that the configuration switches on. One that it switches off stays, to undo what it has done. */
  configure({ settings, interfaces, virtualLinks }: RouterConfig): void {
    const { context, created } = this;
    const places = [...new Set([settings, ...interfaces.map((each) => each.settings)])];
    const everywhere = [...places, ...virtualLinks.map((each) => each.settings)];
    const on = new Set(everywhere.flatMap(({ mechanisms }) => Object.keys(mechanisms)));
    const before = created.size;
    for (const mechanism of this.known) {
      const { key, alsoWith = [] } = mechanism;
      const held = created.get(key);
      if (!held && !on.has(key) && !alsoWith.some((other) => on.has(other))) continue;
      const view = held?.view ?? new View(context, this, key);
      view.setting = places.find(({ mechanisms }) => Object.hasOwn(mechanisms, key))?.mechanisms[key] ?? null;
      if (!held) created.set(key, { view, hooks: mechanism.create(view) });
    }
    if (created.size === before) return;
    context.hooks = hookTable(
      this.known.flatMap(({ key }) => {
        const hooks = created.get(key)?.hooks;
        return hooks ? { key, hooks } : [];
      }),
    );
  }
}
