import { isDeepStrictEqual } from 'node:util';
import { formatAddress, formatPrefix, networkOf } from '../../router-image/ospf/address.js';
import type { KernelRoute } from '../runtimes/runtime.js';
import { ChangeCheck } from './change-check.js';
import { prefixKey } from './expected/route.js';
import type { ExpectedRoutes, RouteVisitor } from './expected/routes.js';
import { findMismatch } from '../model/wiring.js';
import type { Complaint } from '../model/result.js';
import { RouteTables } from './route-tables.js';
import type { HeldRoute } from './route-tables.js';
import type { GroundTruth } from './ground-truth.js';

interface Finding {
  against: ExpectedRoutes;
  revision: number;
  fault: string | null;
}

/** Compares the routers' tables with the right ones, and only again once either has changed. */
export class TableCheck {
  /** Called before a router's table is compared in full. */
  onProgress?: (router: number) => void;
  private readonly findings: (Finding | undefined)[] = [];
  private mismatch?: { revision: number; any: boolean };

  private readonly changeCheck: ChangeCheck;
  /** The expected routes and the tables' revisions when all were last found right. */
  private lastRight: { against: ExpectedRoutes; revisions: Float64Array } | null = null;

  constructor(
    private readonly truth: GroundTruth,
    private readonly tables: RouteTables,
    /** Says whether an earlier run has found these very tables right. */
    private readonly isKnownRight: (revisions: Float64Array) => boolean = () => false,
  ) {
    tables.watcher = this.changeCheck = new ChangeCheck(truth, tables);
  }

  *complaints(): Iterable<Complaint> {
    const { truth, tables, lastRight, changeCheck } = this;
    if (lastRight?.against === truth.routes && isDeepStrictEqual(lastRight.revisions, tables.revisions))
      return;
    let allRight = true;
    const isShown = this.isKnownRight(tables.revisions) || changeCheck.showsRight();
    for (const complaint of isShown ? [] : this.compareAll()) {
      allRight = false;
      yield complaint;
    }
    if (!allRight) return;
    this.lastRight = { against: truth.routes, revisions: tables.revisions.slice() };
    changeCheck.accept();
  }

  /** By the expected tables alone, however little has changed. */
  *compareAll(): Iterable<Complaint> {
    const { truth, tables } = this;
    for (const [router, { up }] of truth.network.routers.entries()) {
      if (!up) continue;
      const [against, revision] = [truth.routes, tables.revisions[router]];
      let finding = this.findings[router];
      if (finding?.against !== against || finding.revision !== revision) {
        this.onProgress?.(router);
        const fault = this.compare(router, tables, router, !truth.reports(router, 'routes'));
        this.findings[router] = finding = { against, revision, fault };
      }
      const { fault } = finding;
      if (fault !== null) yield { router, cause: 'routes', explain: () => `its table ${fault}` };
    }
  }

  checkKernel(router: number, routes: readonly KernelRoute[]): Complaint | null {
    const table = new RouteTables(1, this.truth.hopSets);
    for (const route of routes) table.set(0, 0, route.address, route.length, table.intern(route));
    const fault = this.compare(router, table, 0, true);
    return fault === null ? null : { router, cause: 'kernel', explain: () => `its kernel's table ${fault}` };
  }

  /** A kernel knows no costs, and has its own routes for what is attached. */
  private compare(router: number, tables: RouteTables, table: number, isKernel: boolean): string | null {
    const attached = isKernel ? this.attachedSubnets(router) : null;
    const { interfaces } = this.truth.network.routers[router].config;
    const isOwn = (address: number, length: number, { hops: set }: HeldRoute): boolean =>
      attached !== null &&
      set !== this.truth.hopSets.discard &&
      (set.hops.length === 0 ||
        set.hops.some((hop) => hop.address === 0) ||
        // A neighbour's own address is reached through the attached subnet, and FRR adds no route for it.
        (length === 32 &&
          set.hops.every((hop) => hop.address === address && !interfaces.at(hop.interface)?.unnumbered)) ||
        attached.has(prefixKey(address, length)));
    let faults = 0;
    let example = { prefix: '', is: '', shouldBe: '' };
    const fault = (
      address: number,
      length: number,
      held: HeldRoute | null,
      right: HeldRoute | null,
    ): void => {
      if (faults++ > 0) return;
      const [is, shouldBe] = [held, right].map((route) => this.describe(router, route, isKernel));
      example = { prefix: formatPrefix({ address, length }), is, shouldBe };
    };
    let found = 0;
    const visit: RouteVisitor = (address, length, right) => {
      const held = tables.get(table, address, length);
      if (held) found++;
      if (isOwn(address, length, right)) return;
      const sameCost =
        held?.type === right.type && held.cost === right.cost && held.type2Cost === right.type2Cost;
      if (held?.hops !== right.hops || !(isKernel || sameCost)) fault(address, length, held, right);
    };
    this.truth.routes.forEach(router, visit, (columns) => {
      const held = isKernel ? -1 : tables.countIfAllHeld(table, columns);
      found += Math.max(held, 0);
      return held >= 0;
    });
    if (found < tables.sizes[table]) {
      const wanted = new Set<number>();
      this.truth.routes.forEach(router, (address, length) => wanted.add(prefixKey(address, length)));
      tables.forEach(table, (address, length, held) => {
        if (!wanted.has(prefixKey(address, length)) && !isOwn(address, length, held))
          fault(address, length, held, null);
      });
    }
    if (faults === 0) return null;
    const { prefix, is, shouldBe } = example;
    // The expected routes are those of links that work. Beside a mismatch, a router may be right to lack them.
    if (this.hasMismatch()) {
      const routes = faults === 1 ? 'a route' : `${faults} routes`;
      return `would differ in ${routes} if the ends of every link agreed: ${prefix} is ${is} and would be ${shouldBe}`;
    }
    return `has ${faults === 1 ? 'a wrong route' : `${faults} wrong routes`}: ${prefix} is ${is} and should be ${shouldBe}`;
  }

  private hasMismatch(): boolean {
    const { network } = this.truth;
    if (this.mismatch?.revision !== network.revision) {
      const any = network.links.some((link) => findMismatch(network, link));
      this.mismatch = { revision: network.revision, any };
    }
    return this.mismatch.any;
  }

  private attachedSubnets(router: number): Set<number> {
    const { network } = this.truth;
    const up = network.routers[router].config.interfaces.filter(
      (_, index) => network.endsOf(router)[index].carrier,
    );
    return new Set(
      up.map(({ address, prefixLength }) => prefixKey(networkOf(address, prefixLength), prefixLength)),
    );
  }

  private describe(router: number, route: HeldRoute | null, isKernel: boolean): string {
    if (!route) return 'absent';
    const { truth } = this;
    if (route.hops === truth.hopSets.discard) return 'a discard route';
    const ways = route.hops.hops.map((hop) => {
      const next = truth.routerBehind(router, hop.interface, hop.address);
      const link = truth.plan.links[truth.linksOf[router][hop.interface]]?.name;
      return hop.address === 0
        ? link
        : `${next < 0 ? formatAddress(hop.address) : truth.nameOf(next)} on ${link}`;
    });
    const way = ways.length === 0 ? 'local' : `via ${ways.join(' and ')}`;
    const metric = route.type === 'external-2' ? ` and metric ${route.type2Cost}` : '';
    return isKernel ? way : `${way} (${route.type}, cost ${route.cost}${metric})`;
  }
}
