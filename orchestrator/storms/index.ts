import { tagged } from '../schema/fields/composites.js';
import { databaseLoss } from './database-loss.js';
import { drain } from './drain.js';
import { flap } from './flap.js';
import { injectExternals } from './inject-externals.js';
import { linkChange } from './link-change.js';
import { linkDown } from './link-down.js';
import { linkUp } from './link-up.js';
import { lsaStorm } from './lsa-storm.js';
import { partition } from './partition.js';
import { refresh } from './refresh.js';
import { rollingRestart } from './rolling-restart.js';
import { routerChange } from './router-change.js';
import { routerDown } from './router-down.js';
import { routerIdChange } from './router-id-change.js';
import { routerUp } from './router-up.js';
import { withdrawExternals } from './withdraw-externals.js';

/** In the order of the reference. */
export const EVENT_TYPES = [
  injectExternals,
  withdrawExternals,
  linkDown,
  linkUp,
  routerDown,
  routerUp,
  linkChange,
  routerChange,
  drain,
  flap,
  rollingRestart,
  refresh,
  routerIdChange,
  lsaStorm,
  partition,
  databaseLoss,
];

export const anyEvent = tagged(
  'type',
  Object.fromEntries(EVENT_TYPES.map(({ type, field }) => [type, field])),
);
