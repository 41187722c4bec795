import { packing } from './common/packing.js';
import { defineMechanism } from './define.js';

export const floodPacing = defineMechanism({
  key: 'floodPacing',
  help: 'How long new LSAs wait to share a packet; true is 33 ms.',
  value: { type: 'duration', default: '33ms', min: '0.01ms', max: '1m', help: 'The wait.' },
  counters: { held: 'Times that an update waited.' },
  create: (router) => packing(router, 'flood'),
});
