import { defineMechanism } from 'ospf-stormlab';

/**
 * A router that is behind with its input cannot tell a dead neighbour from one whose Hello still waits in its own
 * queue. So it gives the neighbour more time, for as long as the backlog lasts.
 */
export default defineMechanism({
  key: 'backlogGrace',
  help: 'Gives up on no neighbour while packets wait in the input queue.',
  settings: {
    backlog: {
      type: 'integer',
      min: 1,
      max: 100_000,
      default: 1,
      help: 'This many waiting packets earn more time.',
    },
    stepMs: { type: 'duration', min: '10ms', default: '1s', help: 'How much more, each time.' },
    maxMs: { type: 'duration', default: '1m', help: 'The longest silence, whatever the backlog.' },
  },
  counters: { extended: 'Times that a neighbour was given more time.' },
  warning: ({ maxMs }, { deadIntervalMs }) =>
    maxMs <= deadIntervalMs && 'this does nothing unless its "max" is above the dead interval.',
  create: (router) => ({
    silenceAllowedMs(neighbor, silentMs, allowedMs) {
      const setting = router.settingOn(neighbor.iface);
      if (!setting || router.queueDepth < setting.backlog || silentMs >= setting.maxMs) return allowedMs;
      router.count('extended');
      return Math.max(allowedMs, Math.min(silentMs + setting.stepMs, setting.maxMs));
    },
  }),
});
