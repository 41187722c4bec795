import { addressAt, maskOf, networkOf } from '../address.js';
import type { PrefixRange } from '../address.js';
import type { ExternalRange } from '../config.js';
import type { Context } from '../context.js';
import type { Database } from '../database/database.js';
import { PrefixIds } from '../database/prefix-ids.js';
import type { Area } from '../database/store.js';
import { encodeBody } from '../wire/lsa-body.js';
import { EXTERNAL_LSA, NSSA_LSA } from '../wire/lsa.js';
import { Fifo } from '../work/fifo.js';
import type { Task } from '../work/scheduler.js';
import type { Originator } from './originator.js';

export interface External extends Omit<ExternalRange, 'address' | 'count'> {
  /** From a type-7 LSA, and not one of the router's own. */
  translated?: true;
}

interface Edit {
  range: PrefixRange;
  /** Null withdraws. */
  external: External | null;
  done: number;
}

export interface ExternalsContext extends Context {
  readonly database: Pick<Database, 'external'>;
  readonly originator: Pick<Originator, 'touch'>;
  readonly routing: { reconsider(address: number, length: number): void };
  readonly links: { changedEverywhere(): void };
}

const SLICE = 40;

function bodyOf({ length, metricType, metric, tag }: External, forwardingAddress: number): Uint8Array {
  return encodeBody({ kind: 'external', mask: maskOf(length), metricType, metric, forwardingAddress, tag });
}

/** The routes that the router brings into OSPF (RFC 2328 §12.4.4, RFC 3101 §2.4 and §3.2). */
export class Externals {
  private readonly table = new PrefixIds<External>();
  private readonly edits = new Fifo<Edit>();
  private review: Iterator<number> | null = null;
  private renewable: number[] | null = null;
  private readonly task: Task;
  imported = 0;

  constructor(private readonly context: ExternalsContext) {
    this.task = context.scheduler.task(() => this.slice());
  }

  get busy(): boolean {
    return this.task.waiting;
  }

  edit(range: PrefixRange, external: External | null): void {
    if (range.count > 0) this.edits.push({ range, external, done: 0 });
    this.task.wake();
  }

  /** They are configuration, and so outlive the protocol's state. */
  inherit(earlier: Externals): void {
    for (const [id, external] of earlier.table.values) {
      const { length } = external;
      if (!external.translated) this.edit({ address: networkOf(id, length), length, count: 1 }, external);
    }
    for (const edit of earlier.edits.toArray()) this.edits.push(edit);
    this.task.wake();
  }

  /** Has every LSA looked at again, after a change in which of them should exist. */
  reviewAll(): void {
    this.touch(0);
    this.review = this.table.values.keys();
    this.task.wake();
  }

  /** The router's own route wins over a translation. */
  translate(address: number, length: number, external: External | null): void {
    if (!external && this.table.values.size === this.imported) return;
    const held = this.table.get(address, length);
    if (held && !held.translated) return;
    if (external) this.put(address, external);
    else this.table.delete(address, length, this.touch);
  }

  /** A new tag makes new contents that change no route. */
  renew(index: number): void {
    const { values } = this.table;
    this.renewable ??= [...values.keys()].filter((id) => !values.get(id)?.translated);
    const id = this.renewable[index % this.renewable.length];
    const external = values.get(id);
    if (!external) return;
    values.set(id, { ...external, tag: (external.tag + 1) >>> 0 });
    this.touch(id >>> 0);
  }

  externalBody(id: number): Uint8Array | null {
    const { roles } = this.context;
    const external = this.table.byId(id);
    if (!external || !roles.inNormalArea) return null;
    return bodyOf(external, external.forwardingAddress);
  }

  /** Whether a type-7 LSA with this ID is the default that an ABR gives its NSSA (RFC 3101 §2.7). */
  isOwnDefault(id: number): boolean {
    const external = this.table.byId(id);
    return id === 0 && (!external || external.translated === true);
  }

  nssaBody(area: Area, id: number): Uint8Array | null {
    const { roles } = this.context;
    if (this.isOwnDefault(id)) {
      const metric = area.config.defaultCost;
      const wanted = roles.isAbr && area.config.type === 'nssa';
      return wanted ? bodyOf({ length: 0, metricType: 2, metric, tag: 0, forwardingAddress: 0 }, 0) : null;
    }
    const external = this.table.byId(id);
    if (!external || external.translated) return null;
    const forwardingAddress = external.forwardingAddress || area.forwardingAddress;
    return forwardingAddress !== 0 || roles.inNormalArea ? bodyOf(external, forwardingAddress) : null;
  }

  private readonly touch = (id: number): void => {
    const { originator, database, roles } = this.context;
    originator.touch(database.external, EXTERNAL_LSA, id);
    for (const area of roles.nssas) originator.touch(area.store, NSSA_LSA, id);
  };

  private put(address: number, external: External): void {
    if (!this.table.set(address, external, this.touch)) this.context.count('skip:no-link-state-id');
  }

  private apply(address: number, length: number, external: External | null): void {
    const held = this.table.get(address, length);
    const wasImported = held !== undefined && !held.translated;
    if (external) {
      this.put(address, external);
    } else if (wasImported) {
      this.table.delete(address, length, this.touch);
      if (this.context.roles.bordersNssa) this.context.routing.reconsider(address, length);
    }
    const before = this.imported;
    this.imported += Number(external !== null) - Number(wasImported);
    if ((before === 0) !== (this.imported === 0)) this.context.links.changedEverywhere();
    this.renewable = null;
  }

  private slice(): boolean {
    for (let left = SLICE; left > 0; left--) {
      const edit = this.edits.peek();
      if (edit) {
        this.apply(addressAt(edit.range, edit.done++), edit.range.length, edit.external);
        if (edit.done === edit.range.count) this.edits.shift();
        continue;
      }
      const next = this.review?.next();
      if (!next || next.done) return false;
      this.touch(next.value >>> 0);
    }
    return true;
  }
}
