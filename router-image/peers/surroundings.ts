/** FRR runs only as a member of its `vty` group. */
export const ACCOUNT_FILES = {
  '/etc/passwd': 'root:x:0:0::/:/bin/sh\n',
  '/etc/group': 'root:x:0:\nfrrvty:x:0:root\n',
};

/** Where the daemons have been built to keep their sockets and state, and where their clients look. */
export const WRITABLE_FOLDERS = ['/run', '/var/tmp'];
