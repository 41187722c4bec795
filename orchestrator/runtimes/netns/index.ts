import { execa } from 'execa';
import { MachineError } from '../../errors.js';
import type { Plan } from '../../model/plan.js';
import { findProgram, isRoot, missingPrograms } from '../real-time/host-programs.js';
import { refuseUnlessItFits } from '../real-time/memory.js';
import { refuseImages } from '../real-time/own-builds.js';
import { missingPeer } from '../real-time/peer-packages.js';
import { realTimeRuntime } from '../real-time/runtime.js';
import type { RealTimeRuntime } from '../real-time/start.js';
import { execAttached } from './exec-attached.js';
import { openNetnsBackend, unshareFlags } from './backend.js';

const NAMESPACE_BYTES = 1e6;

async function unavailable(): Promise<string | null> {
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) {
    return 'it needs Linux on x64 or arm64.';
  }
  const missing = missingPrograms('ip', 'tc', 'unshare', 'nsenter');
  if (missing) return `${missing}.`;
  const trial = [...unshareFlags(), findProgram('ip') as string, 'link', 'add', 'type', 'veth'];
  const { failed, stderr } = await execa(findProgram('unshare') as string, trial, { reject: false });
  if (!failed) return null;
  const remedy = isRoot()
    ? 'Root needs CAP_SYS_ADMIN and CAP_NET_ADMIN, which a container has only if it is privileged.'
    : 'Run as root, or allow user namespaces (user.max_user_namespaces above 0, and on Ubuntu ' +
      'kernel.apparmor_restrict_unprivileged_userns=0).';
  return `a namespace with a veth pair could not be made (${stderr}). ${remedy}`;
}

function check(plan: Plan): void {
  refuseImages(plan, 'netns');
  refuseUnlessItFits(plan, process.availableMemory(), NAMESPACE_BYTES);
  for (const kind of new Set(plan.routers.map((router) => router.kind))) {
    const missing = missingPeer(kind);
    if (missing) throw new MachineError(`Routers of the kind "${kind}" cannot run here: ${missing}.`);
  }
}

export const netnsRuntime: RealTimeRuntime = realTimeRuntime({
  name: 'netns',
  unavailable,
  check,
  eachRouter: { memoryBytes: NAMESPACE_BYTES, seconds: 0.05 },
  execAttached,
  openBackend: openNetnsBackend,
});
