import { object } from '../schema/fields/composites.js';
import { bitsPerSecond } from '../schema/fields/quantities.js';
import { label } from '../schema/fields/scalars.js';
import { selection } from './selection.js';

export const flow = object({
  name: label().optional().help('"flow1", "flow2" and so on, unless it is set.'),
  from: selection.or('all').help('The routers at which it enters the network.'),
  to: selection.help('An address such as "198.51.100.1", or routers, which stand for their loopbacks.'),
  rate: bitsPerSecond
    .or('1Mbit')
    .help('Of the whole flow, shared evenly among its pairs of a sender and a destination.'),
});
