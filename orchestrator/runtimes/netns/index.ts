import { execa } from 'execa';
import { findProgram, isRoot, missingPrograms } from '../real-time/host-programs.js';
import { startLab } from '../real-time/start.js';
import type { RealTimeRuntime } from '../real-time/start.js';
import { openNetnsSite, unshareFlags } from './site.js';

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

export const netnsRuntime: RealTimeRuntime = {
  name: 'netns',
  unavailable,
  start: (plan, options) => startLab(openNetnsSite, plan, options),
};
