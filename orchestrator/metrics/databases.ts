import { formatAddress } from '../../router-image/ospf/address.js';
import { AS_SCOPE, LSA_CHANGES } from '../../router-image/ospf/host.js';
import type { InstalledSet, LsaChange } from '../../router-image/ospf/host.js';
import type { ListedLsa } from '../../router-image/peers/listing.js';
import { LSA_ROW } from '../../router-image/telemetry/observation.js';
import { DelayHistogram } from './delay-histogram.js';
import { Gauge } from './gauge.js';
import { LsaLedger, NEVER_HELD } from './lsa-ledger.js';
import type { Entry } from './lsa-ledger.js';
import type { Complaint } from '../model/result.js';
import type { GroundTruth } from './ground-truth.js';

const FIRST_OPAQUE_TYPE = 9;
/** Older ones have reached MaxAge. */
const REFRESHES_REMEMBERED = 3;

/** Never 0. */
function hashOf({ type, id, advertisingRouter }: Entry, sequence: number, checksum: number): number {
  const mix = (hash: number, part: number): number => {
    const stirred = Math.imul(hash ^ part, 0x85ebca6b);
    return Math.imul(stirred ^ (stirred >>> 15), 0xc2b2ae35) ^ (stirred >>> 13);
  };
  return mix(mix(mix(mix(type << 16, checksum), id), advertisingRouter), sequence) || 1;
}

function contentsOf(refreshes: NonNullable<Entry['refreshes']>, instance: number): number {
  return refreshes.find((refresh) => refresh.instance === instance)?.contents ?? instance;
}

function hasCompany({ pieces, memberOf }: LsaLedger, router: number): boolean {
  const piece = pieces[memberOf.get(router) ?? -1] ?? -1;
  return piece >= 0 && pieces.indexOf(piece) !== pieces.lastIndexOf(piece);
}

/** Every router's database, followed from what it reports. A timer's refresh counts as no change. */
export class Databases {
  readonly dispersion = new Gauge();
  delays = new DelayHistogram();
  /** By router. */
  readonly changedAtMs: Float64Array;
  readonly refreshedAtMs: Float64Array;
  private readonly ledgers = new Map<number, LsaLedger>();
  /** The entry and the hash of each LSA of a set that many routers install. */
  private readonly sets = new WeakMap<
    InstalledSet['lsas'],
    { entry: Entry; sequence: number; instance: number }[]
  >();

  constructor(private readonly truth: GroundTruth) {
    this.changedAtMs = new Float64Array(truth.configs.length);
    this.refreshedAtMs = new Float64Array(truth.configs.length).fill(-Infinity);
  }

  /** One row of `Observation.lsas`. */
  note(router: number, cells: ArrayLike<number>, row: number): void {
    const atMs = cells[row + LSA_ROW.atMs];
    const type = cells[row + LSA_ROW.type];
    const ledger = this.ledgerOf(atMs, cells[row + LSA_ROW.scope], type >= FIRST_OPAQUE_TYPE);
    const member = ledger.memberOf.get(router);
    if (member === undefined) return;
    const entry = ledger.entry(type, cells[row + LSA_ROW.id], cells[row + LSA_ROW.advertisingRouter]);
    const change = LSA_CHANGES[cells[row + LSA_ROW.change]];
    const sequence = cells[row + LSA_ROW.sequence];
    const gone = cells[row + LSA_ROW.flushed] === 1 || change === 'aged' || change === 'removed';
    const instance = gone ? 0 : hashOf(entry, sequence, cells[row + LSA_ROW.checksum]);
    this.change(atMs, ledger, member, entry, change, sequence, instance);
  }

  noteSet(router: number, atMs: number, { lsas, except }: InstalledSet): void {
    const ledger = this.ledgerOf(atMs, lsas[0].scope, lsas[0].type >= FIRST_OPAQUE_TYPE);
    const member = ledger.memberOf.get(router);
    if (member === undefined) return;
    const known =
      this.sets.get(lsas) ??
      lsas.map(({ type, id, advertisingRouter, sequence, checksum, flushed }) => {
        const entry = ledger.entry(type, id, advertisingRouter);
        return { entry, sequence, instance: flushed ? 0 : hashOf(entry, sequence, checksum) };
      });
    this.sets.set(lsas, known);
    for (const { entry, sequence, instance } of known)
      if (entry.advertisingRouter !== except)
        this.change(atMs, ledger, member, entry, 'installed', sequence, instance);
  }

  wipe(router: number, atMs: number): void {
    for (const ledger of this.ledgers.values()) {
      const member = ledger.memberOf.get(router);
      if (member === undefined) continue;
      for (const entry of ledger.entries) ledger.hold(atMs, entry, member, NEVER_HELD, 0);
    }
  }

  /** The true shape of the network has changed, and with it who should get what. */
  reshape(atMs: number): void {
    for (const ledger of this.ledgers.values()) this.cut(atMs, ledger);
  }

  restart(atMs: number): void {
    this.dispersion.restart(atMs);
    this.delays = new DelayHistogram();
  }

  /** How many copies of LSAs there should be, and how many routers hold the latest instance. */
  copies(): { held: number; all: number } {
    let [all, owed] = [0, 0];
    for (const { entries, routers, spreading } of this.ledgers.values()) {
      all += entries.length * routers.length;
      for (const { outstanding } of spreading) owed += outstanding?.at(-1)?.owed ?? 0;
    }
    return { held: all - owed, all };
  }

  /** Whether flooding now joins the router to another for LSAs of that scope and type. */
  shares(router: number, scope: number, type: number): boolean {
    const ledger = this.ledgers.get(2 * scope + Number(type >= FIRST_OPAQUE_TYPE));
    return ledger !== undefined && hasCompany(ledger, router);
  }

  /** The live LSAs that it holds in such scopes. */
  *sharedBy(router: number): Iterable<ListedLsa> {
    for (const ledger of this.ledgers.values()) {
      const cell = 2 * (ledger.memberOf.get(router) ?? 0);
      for (const { type, id, advertisingRouter, cells, offset } of hasCompany(ledger, router)
        ? ledger.entries
        : [])
        if (cells[offset + cell + 1] !== 0)
          yield { scope: ledger.scope, type, id, advertisingRouter, sequence: cells[offset + cell] };
    }
  }

  /** The routers whose database differs from the commonest one in their piece of a scope. */
  *complaints(): Iterable<Complaint> {
    for (const ledger of this.ledgers.values()) {
      const { digests, pieces } = ledger;
      const groups = new Map<number, Map<number, number[]>>();
      pieces.forEach((piece, member) => {
        if (piece < 0) return;
        const alike = groups.get(piece) ?? new Map<number, number[]>();
        groups.set(piece, alike);
        if (!alike.get(digests[member])?.push(member)) alike.set(digests[member], [member]);
      });
      for (const alike of groups.values()) {
        const [[usual], ...odd] = [...alike.values()].sort((a, b) => b.length - a.length);
        for (const member of odd.flat()) {
          yield {
            router: ledger.routers[member],
            cause: 'database',
            explain: () => this.explain(ledger, member, usual),
          };
        }
      }
    }
  }

  /** `instance` is 0 for an LSA that is flushed or gone. */
  private change(
    atMs: number,
    ledger: LsaLedger,
    member: number,
    entry: Entry,
    change: LsaChange,
    sequence: number,
    instance: number,
  ): void {
    const [router, gone] = [ledger.routers[member], instance === 0];
    let contents = entry.refreshes ? contentsOf(entry.refreshes, instance) : instance;

    const own = change === 'originated' || change === 'refreshed';
    if (own) {
      entry.origin = member;
      entry.sequence = sequence;
      entry.aged = false;
      if (change === 'originated' || entry.contents === 0) {
        entry.changedSequence = sequence;
        entry.contents = contents;
      } else {
        const earlier = entry.refreshes?.slice(0, REFRESHES_REMEMBERED - 1) ?? [];
        entry.refreshes = [{ instance, contents: entry.contents }, ...earlier];
      }
    }
    entry.aged ||= change === 'aged';
    if (!gone && sequence > entry.changedSequence && sequence <= entry.sequence) contents = entry.contents;

    if (contents !== entry.cells[entry.offset + 2 * member + 1] && !(gone && entry.aged)) {
      this.changedAtMs[router] = atMs;
    } else if (!gone) {
      this.refreshedAtMs[router] = atMs;
    }
    const delivered = ledger.hold(atMs, entry, member, sequence, contents);
    if (delivered && change === 'installed') this.delays.add(Math.max(atMs - delivered.atMs, 0));
    if (own) ledger.originate(atMs, entry, sequence, gone);
  }

  private explain({ entries, scope, routers }: LsaLedger, member: number, usual: number): string {
    const differing = entries.filter(
      ({ cells, offset }) => cells[offset + 2 * member + 1] !== cells[offset + 2 * usual + 1],
    );
    const [{ type, id, advertisingRouter }] = differing;
    return (
      `its database of ${scope === AS_SCOPE ? 'externals' : `area ${formatAddress(scope)}`} differs from that of ` +
      `${this.truth.nameOf(routers[usual])} in ${differing.length} of ${entries.length} LSAs, such as ` +
      `type ${type} ${formatAddress(id)} from ${formatAddress(advertisingRouter)}`
    );
  }

  private ledgerOf(atMs: number, scope: number, opaque: boolean): LsaLedger {
    const key = 2 * scope + Number(opaque);
    let ledger = this.ledgers.get(key);
    if (!ledger) {
      const { configs } = this.truth;
      const belongs = (router: number): boolean =>
        scope === AS_SCOPE || configs[router].some(({ areas }) => areas.some(({ id }) => id === scope));
      const routers = [...configs.keys()].filter(
        (router) => this.truth.reports(router, 'lsas') && belongs(router),
      );
      this.ledgers.set(key, (ledger = new LsaLedger(scope, opaque, routers, this.dispersion)));
      this.cut(atMs, ledger);
    }
    return ledger;
  }

  private cut(atMs: number, ledger: LsaLedger): void {
    const { truth } = this;
    const floodsOpaque = (router: number): boolean => truth.network.routers[router].config.settings.opaque;
    const narrowed = ledger.opaque && !truth.configs.every((_, router) => floodsOpaque(router));
    const pieces = new Int32Array(ledger.routers.length).fill(-1);
    for (const { scope, routers } of narrowed ? truth.topology.pieces(floodsOpaque) : truth.pieces) {
      for (const router of scope === ledger.scope ? routers : []) {
        const member = ledger.memberOf.get(router);
        if (member !== undefined) pieces[member] = routers[0];
      }
    }
    if (pieces.every((piece, member) => piece === ledger.pieces[member])) return;
    ledger.pieces = pieces;
    for (const entry of ledger.spreading) ledger.recount(atMs, entry);
  }
}
