import { Interfaces } from './adjacency/interface.js';
import { BfdClient } from './bfd/client.js';
import type { RouterConfig } from './config.js';
import { Context } from './context.js';
import { Aging } from './database/aging.js';
import { Database } from './database/database.js';
import { Flooder } from './flooding/flooder.js';
import { RetransmissionLists } from './flooding/retransmission-list.js';
import { Transmitter } from './flooding/transmitter.js';
import type { Mechanism } from './hooks.js';
import type { Counters, RouterHost } from './host.js';
import { Links } from './links.js';
import { MechanismSet } from './mechanism-set.js';
import { contentsOf } from './origination/contents.js';
import { Externals } from './origination/externals.js';
import { FormerIds } from './origination/former-ids.js';
import { Originator } from './origination/originator.js';
import { Refresher } from './origination/refresh.js';
import { RestartHelper } from './restart/helper.js';
import { Restart } from './restart/restart.js';
import { DoNotAgeSweep } from './routing/do-not-age.js';
import { Routing } from './routing/routing.js';
import { RoutingTables } from './routing/tables.js';
import { SkippedStart } from './skipped-start.js';
import { Input } from './work/input.js';
import { Output } from './work/output.js';

/**
 * One life of the protocol. It makes the parts and has no logic of its own. Each part is given it under the type that
 * the part declares, which names all that the part can reach.
 */
export class Instance extends Context {
  /** For `RouterStatus`. */
  peakSilence = 0;
  readonly interfaces = new Interfaces();
  readonly input: Input = new Input(this);
  readonly output: Output = new Output(this);
  readonly database: Database = new Database(this);
  readonly aging: Aging = new Aging(this);
  readonly retransmissionLists = new RetransmissionLists();
  readonly transmitter = new Transmitter(this.scheduler);
  readonly flooder: Flooder = new Flooder(this);
  readonly originator: Originator = new Originator(this, (store, type, id) =>
    contentsOf(this, store, type, id),
  );
  readonly externals: Externals = new Externals(this);
  readonly refresher: Refresher = new Refresher(this);
  readonly formerIds: FormerIds = new FormerIds(this);
  readonly tables = new RoutingTables(this);
  readonly routing: Routing = new Routing(this);
  readonly doNotAge: DoNotAgeSweep = new DoNotAgeSweep(this);
  readonly helper: RestartHelper = new RestartHelper(this);
  readonly restart: Restart = new Restart(this);
  readonly bfd: BfdClient = new BfdClient(this);
  readonly links: Links = new Links(this);
  readonly skippedStart: SkippedStart = new SkippedStart(this);
  readonly mechanisms: MechanismSet;

  constructor(
    config: RouterConfig,
    mechanisms: readonly Mechanism[],
    host: RouterHost,
    counters: Counters,
    nowMs: number,
  ) {
    super(config, host, counters, nowMs);
    this.mechanisms = new MechanismSet(this, mechanisms);
  }
}
