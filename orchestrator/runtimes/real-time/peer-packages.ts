import { existsSync } from 'node:fs';
import type { RouterKind } from '../../model/plan.js';
import { ROUTER_KINDS } from '../../model/router-kinds/index.js';
import { findProgram } from './host-programs.js';

/** `program` is a name or a whole path. */
export function locate(program: string): string | null {
  if (!program.startsWith('/')) return findProgram(program);
  return existsSync(program) ? program : null;
}

/** Why a kind of router cannot run as a plain process on this machine, or null. */
export function missingPeer(kind: RouterKind): string | null {
  const { peer } = ROUTER_KINDS[kind];
  const absent = peer?.programs.find((program) => locate(program) === null);
  return peer && absent
    ? `${absent} cannot be found (on Debian or Ubuntu: apt install ${peer.debianPackage})`
    : null;
}
