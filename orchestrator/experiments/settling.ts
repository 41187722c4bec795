import pMap from 'p-map';
import type { Observer } from '../metrics/observer.js';
import type { Complaint } from '../model/result.js';
import type { Lab } from '../runtimes/runtime.js';

/** Kernel tables that were wrong are read again after this long. */
const KERNEL_RETRY_MS = 2000;
const LISTINGS_AT_ONCE = 4;

export interface SettlingState {
  /** The instant that the observer has reached. */
  atMs: number;
  /** Whether any action is still to be applied, or to be seen by the observer. */
  actionsLeft: boolean;
  /** The end of the time for which the network must stay unchanged. 0 asks for no such wait. */
  quietUntilMs: number;
}

/**
 * The rule for when a network has settled, in a run and in a live lab: no action is left, it has stayed unchanged
 * for long enough, it has converged, and each kernel holds the routes that it should.
 */
export class SettlingCheck {
  /** What was wrong when the kernels' tables and the peers' listings were last read, and how many tables were read. */
  kernelComplaints: Complaint[] = [];
  kernelsChecked = 0;
  private kernelsCheckedMs = -Infinity;

  constructor(
    private readonly lab: Pick<Lab, 'kernelRoutes' | 'listing' | 'nowMs'>,
    private readonly observer: Observer,
    private readonly beforeKernelCheck?: () => void,
  ) {}

  async hasSettled({ atMs, actionsLeft, quietUntilMs }: SettlingState): Promise<boolean> {
    if (actionsLeft || atMs < quietUntilMs) return false;
    if (atMs < this.kernelsCheckedMs + KERNEL_RETRY_MS || !this.observer.converged) return false;
    await this.checkKernels();
    return this.kernelComplaints.length === 0;
  }

  async checkKernels(): Promise<void> {
    const { truth, tableCheck } = this.observer;
    const complaints: Complaint[] = [];
    this.kernelsChecked = 0;
    this.beforeKernelCheck?.();
    const check = async (router: number): Promise<void> => {
      const routes = await this.lab.kernelRoutes(router);
      const complaint = routes && tableCheck.checkKernel(router, routes);
      if (routes) this.kernelsChecked++;
      if (complaint) complaints.push(complaint);
    };
    await Promise.all(truth.network.routers.flatMap(({ up }, router) => (up ? check(router) : [])));
    if (complaints.length === 0) complaints.push(...(await this.checkListings()));
    this.kernelComplaints = complaints.sort((a, b) => a.router - b.router);
    this.kernelsCheckedMs = this.lab.nowMs();
  }

  /** Peers are asked for their costs and databases only now, when all else says that the storm is over. */
  private async checkListings(): Promise<Complaint[]> {
    const { truth, listingCheck } = this.observer;
    const peers = truth.network.routers.flatMap(({ up }, router) =>
      up && truth.isPeer(router) ? router : [],
    );
    const check = async (router: number): Promise<Complaint[]> => {
      const listing = await this.lab.listing?.(router);
      if (listing) return listingCheck.check(router, listing);
      return [{ router, cause: 'busy', explain: () => 'it did not list its routes and its database' }];
    };
    return (await pMap(peers, check, { concurrency: LISTINGS_AT_ONCE })).flat();
  }
}
