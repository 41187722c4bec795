/** Where the supervisor's own files lie in a user's image, whose C library may be of any kind or age. */

export const GUEST_FOLDER = '/opt/stormlab';
export const GUEST_LIBRARIES = `${GUEST_FOLDER}/lib`;
export const GUEST_LOADER = `${GUEST_LIBRARIES}/ld.so`;
export const GUEST_PROGRAMS = ['node', 'ip'] as const;

/** Holds the image's `LD_PRELOAD`, which is meant for the daemon and would not load into our programs. */
export const PRELOAD_VARIABLE = 'STORMLAB_DAEMON_PRELOAD';

/** The command that runs one of our programs on our libraries. */
export const guestCommand = (program: (typeof GUEST_PROGRAMS)[number]): string[] => [
  GUEST_LOADER,
  '--library-path',
  GUEST_LIBRARIES,
  `${GUEST_FOLDER}/${program}`,
];
