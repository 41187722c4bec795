import { openSync } from 'node:fs';
import { checked, libc } from './libc.js';

const CLONE_NEWNET = 0x40000000;

/** Where other processes and the namespaces' settings are. A Swarm task is given the host's at another path. */
export const PROC: string = process.env.STORMLAB_PROC ?? '/proc';

/** A network namespace, held open for as long as this process lives. */
export class NetworkNamespace {
  private static home: NetworkNamespace | null = null;
  private readonly fd: number;

  constructor(readonly pid: number | 'self') {
    this.fd = openSync(`${PROC}/${pid}/ns/net`, 'r');
  }

  /** Sockets opened and programs started before `work` returns belong to this namespace. */
  within<Result>(work: () => Result): Result {
    const home = (NetworkNamespace.home ??= new NetworkNamespace('self'));
    checked(libc.setns(this.fd, CLONE_NEWNET), 'enter a network namespace');
    try {
      return work();
    } finally {
      checked(libc.setns(home.fd, CLONE_NEWNET), 'leave a network namespace');
    }
  }
}

/** What `ip` takes after `netns`. It would look a bare number up among its own processes. */
export function namespaceArgument(pid: number): string {
  return PROC === '/proc' ? String(pid) : `${PROC}/${pid}/ns/net`;
}

/** Moves to a new namespace, and gives the old one. To be called before any use of `within`. */
export function leaveNetworkNamespace(): NetworkNamespace {
  const left = new NetworkNamespace('self');
  checked(libc.unshare(CLONE_NEWNET), 'make a network namespace');
  return left;
}
