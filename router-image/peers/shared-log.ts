/** The log that a peer's daemon and its supervisor both append to, and that the observer reads from outside. */

import { appendFileSync } from 'node:fs';
import { machineMs } from '../control/clock.js';
import type { InterfaceConfig, RouterConfig } from '../ospf/config.js';

/** As the router sees it. */
export const SHARED_LOG = '/run/ospf.log';
/** Starts each line of the supervisor's. A `SupervisorNote` follows, as JSON. */
export const NOTE_PREFIX = 'stormlab: ';

/** What the observer must know of a router's configuration. */
export interface RouterOutline {
  routerId: number;
  areas: number;
  interfaces: (Pick<InterfaceConfig, 'name' | 'address' | 'area' | 'type'> & {
    helloMs: number;
    deadMs: number;
    retransmitMs: number;
  })[];
  virtualLinks: { peerId: number; transitArea: number; retransmitMs: number }[];
}

export type NoteContents =
  /** It starts, or is about to be given another configuration. `daemon` says whose lines follow. */
  { type: 'configured'; daemon: string; outline: RouterOutline } | { type: 'stopped' };

export type SupervisorNote = NoteContents & { machineMs: number };

export function outlineOf({ routerId, areas, interfaces, virtualLinks }: RouterConfig): RouterOutline {
  return {
    routerId,
    areas: areas.length,
    interfaces: interfaces.map(({ name, address, area, type, settings }) => ({
      name,
      address,
      area,
      type,
      helloMs: settings.helloIntervalMs,
      deadMs: settings.deadIntervalMs,
      retransmitMs: settings.retransmitIntervalMs,
    })),
    virtualLinks: virtualLinks.map(({ peerId, transitArea, settings }) => ({
      peerId,
      transitArea,
      retransmitMs: settings.retransmitIntervalMs,
    })),
  };
}

/** It starts a new line, since a daemon that was killed may have left one unfinished. */
export function writeNote(note: NoteContents, file: string = SHARED_LOG): void {
  const stamped: SupervisorNote = { ...note, machineMs: machineMs() };
  appendFileSync(file, `\n${NOTE_PREFIX}${JSON.stringify(stamped)}\n`);
}
