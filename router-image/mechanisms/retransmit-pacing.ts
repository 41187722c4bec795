import { packing } from './common/packing.js';
import { defineMechanism } from './define.js';

export const retransmitPacing = defineMechanism({
  key: 'retransmitPacing',
  help: 'How long retransmissions wait to share a packet; true is 66 ms.',
  value: { type: 'duration', default: '66ms', min: '0.01ms', max: '1m', help: 'The wait.' },
  counters: { held: 'Times that an update waited.' },
  create: (router) => packing(router, 'retransmission'),
});
