/** A live lab is kept by a process of its own, which the commands reach through a Unix socket. */

import type { Row, Table } from '../../router-image/daemon/api.js';
import type { NotConverged } from '../model/result.js';
import type { RuntimeName } from '../model/runtimes.js';
import type { MonitorApi } from '../monitor/live/lab-journal.js';
import type { ExecTarget } from '../runtimes/real-time/site.js';

export interface UpRequest {
  file: string;
  name?: string;
  runtime?: string;
  seed?: number;
  sets: string[];
  trust?: boolean;
  captureFolder?: string;
}

export interface LabSummary {
  name: string;
  runtime: string;
  /** Of the process that keeps it. */
  pid: number;
  routers: number;
  links: number;
  lans: number;
  upSeconds: number;
  converged: boolean;
}

export interface LabDetails extends LabSummary {
  routerList: { name: string; kind: string; routerId: string; up: boolean }[];
  linkList: { name: string; ends: { router: string; interface: string; address: string; state: string }[] }[];
  notConverged: NotConverged[];
}

export interface Injected {
  /** Its number in this lab, from 0. */
  event: number;
  description: string;
  warnings: string[];
}

export interface Settled {
  converged: boolean;
  /** From the event's last action, or from the start; null unless it has converged. */
  convergenceSeconds: number | null;
  /** Whether the network was at work on its start or on another event too in that time. */
  overlapped: boolean;
  notConverged: NotConverged[];
}

export interface ExecTargets {
  runtime: RuntimeName;
  chosen: { router: string; target: ExecTarget }[];
}

/** What the keeper tells `up` while the network is being built. */
export type UpNotice = { say: string } | { step: string; done?: number; total?: number };

/** On the keeper's standard input. If that closes before the answer, the keeper removes what it has made. */
export interface StarterApi {
  up(request: UpRequest): Promise<LabSummary>;
}

export interface KeeperApi extends MonitorApi {
  summary(): LabSummary;
  details(): LabDetails;
  show(router: string, table: Table): Promise<Row[]>;
  execTargets(selection: string): ExecTargets;
  inject(event: unknown): Promise<Injected>;
  /** Answers once every action is done and the network has converged, or the time is up. */
  settle(timeoutMs: number, event?: number): Promise<Settled>;
  /** Answers once everything has been removed. */
  down(): Promise<void>;
}
