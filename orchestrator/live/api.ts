/** Each live lab has a server process, which the commands reach through a Unix socket. */

import type { Row, Table } from '../../router-image/daemon/api.js';
import type { NotConverged } from '../model/result.js';
import type { RuntimeName } from '../model/runtimes.js';
import type { MonitorApi } from '../monitor/live/lab-journal.js';
import type { ExecTarget } from '../runtimes/real-time/backend.js';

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
  /** The process ID of the lab's server. */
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
  /** The event's number in this lab, from 0. */
  event: number;
  description: string;
  warnings: string[];
}

export interface Settled {
  converged: boolean;
  /** From the event's last action, or from the start; null unless it has converged. */
  convergenceSeconds: number | null;
  /** Whether the network was also converging after its start or after another event in that time. */
  overlapped: boolean;
  notConverged: NotConverged[];
}

export interface ExecTargets {
  runtime: RuntimeName;
  chosen: { router: string; target: ExecTarget }[];
}

/** What the server tells `up` while the network is being built. */
export type UpNotice = { say: string } | { step: string; done?: number; total?: number };

/** The calls on the server's standard input. If that closes before the answer, the server removes what it has made. */
export interface StarterApi {
  up(request: UpRequest): Promise<LabSummary>;
}

export interface LabApi extends MonitorApi {
  summary(): LabSummary;
  details(): LabDetails;
  show(router: string, table: Table): Promise<Row[]>;
  execTargets(selection: string): ExecTargets;
  inject(event: unknown): Promise<Injected>;
  /** Answers once every action is done and the network has settled, or the time is up. */
  settle(timeoutMs: number, event?: number): Promise<Settled>;
  /** Answers once everything has been removed. */
  down(): Promise<void>;
}
