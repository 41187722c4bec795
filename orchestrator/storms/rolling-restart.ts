import { either } from '../schema/fields/composites.js';
import { duration, formatDuration, percentage } from '../schema/fields/quantities.js';
import { flag, integer } from '../schema/fields/scalars.js';
import { selection } from '../format/selection.js';
import type { LayoutRouter } from '../layout/layout.js';
import { LIMITS } from '../schema/limits.js';
import { defineEvent, describe, namesOf } from './event-type.js';
import { crash } from './outages.js';

export const rollingRestart = defineEvent({
  type: 'rolling-restart',
  help: 'An upgrade: routers stop and start again, a batch at a time, in the order of the selection.',
  fields: {
    routers: selection.or('all').help('The routers that restart.'),
    batch: either(
      integer(1, LIMITS.routers).map((count) => (): number => count),
      percentage.map(
        (share) =>
          (all: number): number =>
            Math.max(1, Math.round(share * all)),
      ),
    )
      .or(1)
      .help('How many, or what share of them, restart together.'),
    intervalMs: duration().or('30s').help('From the start of one batch to the start of the next.'),
    downtimeMs: duration(1).or('5s').help('How long each router is stopped.'),
    graceful: flag
      .or(false)
      .help(
        'Each router first asks its neighbours to help, and keeps its routes (RFC 3623). It needs "gracefulRestart".',
      ),
    noticeMs: duration(1).or('1s').help('With "graceful": from asking to stopping.'),
  },
  plan(event, context) {
    const routers = context.routers(event.routers);
    const unready = event.graceful
      ? routers.filter((router) => !context.configOf(router).settings.gracefulRestart)
      : [];
    if (unready.length > 0) {
      context.warn(
        'graceful',
        `this is an ordinary restart on ${namesOf(unready)}, where "gracefulRestart" is off under "ospf".`,
      );
    }
    const absentMs = event.noticeMs + event.downtimeMs;
    const hasty = (event.graceful ? routers : []).filter(
      (router) => (context.configOf(router).settings.gracefulRestart?.periodMs ?? Infinity) <= absentMs,
    );
    if (hasty.length > 0) {
      context.warn(
        'graceful',
        `the grace period of ${namesOf(hasty)} is over before the ${formatDuration(absentMs)} of "notice" and ` +
          '"downtime" are, so the neighbours stop helping. Lengthen the "period" of "gracefulRestart".',
      );
    }
    const size = event.batch(routers.length);
    const stop = (batch: LayoutRouter[]): void => context.after(event.downtimeMs, crash(context, batch));
    const restart = (first: number): void => {
      const batch = routers.slice(first, first + size);
      if (event.graceful) {
        for (const router of batch) context.command(router, { type: 'prepare-restart' });
        context.after(event.noticeMs, () => stop(batch));
      } else stop(batch);
      if (first + size < routers.length) context.after(event.intervalMs, () => restart(first + size));
    };
    restart(0);
    const pace = size < routers.length ? `, ${size} every ${formatDuration(event.intervalMs)}` : '';
    return describe(routers, 'router', `restarted${event.graceful ? ' gracefully' : ''}${pace}`);
  },
});
