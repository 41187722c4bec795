import { execa } from 'execa';
import { locate, missingPeer } from '../../orchestrator/runtimes/real-time/peer-packages.js';

/** As the daemons of this machine print them; empty where one is not installed. */
async function printed(kind, program, pattern) {
  return missingPeer(kind)
    ? ''
    : pattern.exec((await execa(locate(program), ['--version'], { all: true })).all)[1];
}

export const VERSIONS = {
  frr: await printed('frr', '/usr/lib/frr/ospfd', /^ospfd version (\S+)/),
  bird: await printed('bird', 'bird', /^BIRD version (\S+)/),
};

export const FRR_HAS_HMAC = parseInt(VERSIONS.frr) >= 10;
export const FRR_HMACS = FRR_HAS_HMAC ? ['hmac-sha256'] : [];
