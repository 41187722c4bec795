/** The processes of a lab's routers, seen from the host. */

import { closeSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { checked, libc } from '../../router-image/linux/libc.js';
import { growBuffers, SOL_SOCKET } from '../../router-image/linux/socket.js';

const [PIDFD_OPEN, PIDFD_GETFD] = [434, 438];
const SO_PROTOCOL = 38;
const OSPF = 89;
export const RAISED_BUFFER_BYTES = 64 * 2 ** 20;

/** Of a peer, only the real daemons. */
export function pidsOf(lab, plan, router) {
  const { pid } = lab.processes.routers[router];
  if (plan.routers[router].kind === 'stormlab') return [pid];
  return childrenOf(pid);
}

const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);

/** The CPU time so far of the peers' observer, over all its threads. Null in a lab without one. */
export function observerCpuSeconds(lab) {
  const pid = childrenOf(lab.processes.fabric.pid).find((child) =>
    readFileSync(`/proc/${child}/cmdline`, 'utf8').includes('peer-observer'),
  );
  if (!pid) return null;
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}

/** A private engine has a PID namespace, so the ids that it reports mean nothing here. */
export function containerPids(ids) {
  const cgroupOf = (pid) => {
    try {
      return readFileSync(`/proc/${pid}/cgroup`, 'utf8');
    } catch {
      return '';
    }
  };
  const all = readdirSync('/proc')
    .filter(Number)
    .map((pid) => ({ pid, cgroup: cgroupOf(pid) }));
  return ids.map((id) => all.find(({ cgroup }) => cgroup.includes(id)).pid);
}

export function pssBytes(pids) {
  const kilobytes = pids.map(
    (pid) => /^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1],
  );
  return kilobytes.reduce((sum, each) => sum + 1024 * each, 0);
}

/** Neither FRR 8.4 nor BIRD 2.0 has an option for it, and the default is one for the whole host. */
export function raiseBuffers(pids) {
  let raised = 0;
  for (const pid of pids) {
    const handle = checked(libc.syscall(PIDFD_OPEN, pid, 0, 0), 'open a process');
    for (const name of readdirSync(`/proc/${pid}/fd`)) {
      if (!readlinkSync(`/proc/${pid}/fd/${name}`).startsWith('socket:')) continue;
      const fd = checked(libc.syscall(PIDFD_GETFD, handle, Number(name), 0), 'copy a socket');
      const protocol = Int32Array.of(0);
      libc.getsockopt(fd, SOL_SOCKET, SO_PROTOCOL, protocol, Uint32Array.of(4));
      if (protocol[0] === OSPF) {
        growBuffers(fd, RAISED_BUFFER_BYTES);
        raised++;
      }
      closeSync(fd);
    }
    closeSync(handle);
  }
  if (raised === 0) throw new Error('No OSPF socket was found');
}

export function ownCpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}
