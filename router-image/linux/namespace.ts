import { openSync } from 'node:fs';
import { checked, libc } from './libc.js';

const CLONE_NEWNET = 0x40000000;

/** A network namespace, held open for as long as this process lives. */
export class NetworkNamespace {
  private static home: NetworkNamespace | null = null;
  private readonly fd: number;

  constructor(readonly pid: number | 'self') {
    this.fd = openSync(`/proc/${pid}/ns/net`, 'r');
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
