/** The files and folders that the daemons expect of their system. */

/** FRR runs only as a member of its `vty` group, and `vtysh` keeps its history in the home folder. */
export const ACCOUNT_FILES = {
  '/etc/passwd': 'root:x:0:0::/run:/bin/sh\n',
  '/etc/group': 'root:x:0:\nfrrvty:x:0:root\n',
};

/** `vtysh` reads its settings here, and its `write` command saves a router's configuration here. */
export const FRR_SETTINGS_FOLDER = '/etc/frr';
export const FRR_SETTINGS_FILES = { [`${FRR_SETTINGS_FOLDER}/vtysh.conf`]: 'username root nopassword\n' };

/** FRR 10 notes here that a graceful restart is under way. FRR 8 does so beside its sockets. */
export const FRR_STATE_FOLDER = '/var/lib/frr';

/** Where the daemons have been built to keep their sockets and state, and where their clients look. */
export const WRITABLE_FOLDERS = ['/run', '/var/tmp'];
export const FRR_WRITABLE_FOLDERS = [...WRITABLE_FOLDERS, FRR_STATE_FOLDER];
