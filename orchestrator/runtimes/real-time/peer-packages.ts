import { existsSync } from 'node:fs';
import { FRR_PROGRAMS } from '../../../router-image/peers/frr/programs.js';
import type { PeerKind } from '../../model/plan.js';
import { findProgram } from './host-programs.js';

/** Debian's package, the programs that a router runs, and the one with which people talk to it. */
export const PEER_PACKAGES: Record<PeerKind, { name: string; daemons: string[]; client: string }> = {
  frr: { name: 'frr', daemons: Object.values(FRR_PROGRAMS), client: 'vtysh' },
  bird: { name: 'bird2', daemons: ['bird'], client: 'birdc' },
};

/** `program` is a name or a whole path. */
export function locate(program: string): string | null {
  if (!program.startsWith('/')) return findProgram(program);
  return existsSync(program) ? program : null;
}

export function missingPeer(kind: PeerKind): string | null {
  const { name, daemons } = PEER_PACKAGES[kind];
  const absent = daemons.find((daemon) => locate(daemon) === null);
  return absent ? `${absent} cannot be found (on Debian or Ubuntu: apt install ${name})` : null;
}
