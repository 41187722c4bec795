import type { RouterKindDefinition } from '../definition.js';

export const stormlab: RouterKindDefinition<'daemon'> = {
  title: 'stormlab',
  program: {
    name: 'daemon',
    entryPoint: 'router-image/daemon/launcher',
    nodeFlags: [
      // A router has one core at most, so helper threads would cost it memory and gain it nothing.
      ...['--single-threaded', '--v8-pool-size=1'],
      // V8 sizes its heap for the whole machine, and would let garbage pile up in each of hundreds of routers.
      ...['--max-semi-space-size=4', '--initial-old-space-size=8', '--heap-growing-percent=50'],
    ],
    idleBytes: 14e6,
    bytesPerRoute: 500,
  },
  peer: null,
  commands: [
    'add-externals',
    'withdraw-externals',
    'reconfigure',
    'prepare-restart',
    'lose-database',
    'refresh',
    'renew',
    'mute',
    'rest',
  ],
  reports: ['adjacencies', 'lsas', 'counters', 'rejections', 'unacknowledged', 'queues', 'spf', 'routes'],
  departures: {},
};
