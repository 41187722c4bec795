import type { PrefixRange } from '../../router-image/ospf/address.js';
import { prefixList } from '../schema/fields/addresses.js';
import { either } from '../schema/fields/composites.js';
import { duration, formatDuration } from '../schema/fields/quantities.js';
import { flag, integer, label } from '../schema/fields/scalars.js';
import { selection } from '../format/selection.js';
import { distinctExternals, PLAIN_EXTERNAL } from '../layout/configure.js';
import type { LayoutRouter } from '../layout/layout.js';
import { counted, LIMITS } from '../schema/limits.js';
import { countPrefixes, slicePrefixes, withoutPrefixes } from '../../router-image/prefix-ranges.js';
import { defineEvent, namesOf } from './event-type.js';
import { announce, checkRoom, heldOf, shareOut, withdraw, type Share } from './externals.js';
import { crash, cut, linksThatAreUp } from './outages.js';
import type { EventContext } from './event-context.js';
import type { Undo } from './planning-state.js';

/** For a count: each router's part of it, from the routes that it has, and new ones where those are too few. */
function sharesOf(context: EventContext, routers: LayoutRouter[], prefixes: number | PrefixRange[]): Share[] {
  const plain = (range: PrefixRange): Share['ranges'][number] => ({ ...range, ...PLAIN_EXTERNAL });
  if (typeof prefixes !== 'number') {
    const ranges = distinctExternals(prefixes.map(plain));
    return routers.map((router) => ({ router, ranges }));
  }
  const sizes = shareOut(
    prefixes,
    routers.map(() => prefixes),
  );
  return routers.map((router, index) => {
    const own = slicePrefixes(context.configOf(router).externals, 0, sizes[index]);
    const missing = sizes[index] - countPrefixes(own);
    const fresh =
      missing > 0 ? [plain(context.state.layout.pools.externals.take(32, missing, context.path))] : [];
    return { router, ranges: [...own, ...fresh] };
  });
}

function holdersOf(context: EventContext, prefixes: number | PrefixRange[]): string[] {
  const holders = context.state.layout.routers.filter(
    (router) =>
      (typeof prefixes === 'number' ? context.configOf(router).externals : heldOf(context, router, prefixes))
        .length > 0,
  );
  if (holders.length === 0)
    throw context.problem(
      'prefixes',
      'no router has such external routes by then. Name the "routers" that should.',
    );
  return holders.map(({ name }) => name);
}

/** Routes that a router has go and come back; the others come and go again. */
function toggle(context: EventContext, shares: Share[]): Undo {
  const undos = shares.flatMap(({ router, ranges }) => {
    const absent = withoutPrefixes(ranges, context.configOf(router).externals);
    return [withdraw(context, { router, ranges }), announce(context, { router, ranges: absent })];
  });
  return () => undos.forEach((undo) => undo());
}

export const flap = defineEvent({
  type: 'flap',
  help: 'Links, routers or external routes go down and come back, again and again. All end as they began.',
  fields: {
    links: selection.optional().help('The links and LANs that flap.'),
    routers: selection
      .optional()
      .help(
        'The routers that flap, or with "prefixes" those whose routes do: those that have them, unless it is set.',
      ),
    prefixes: either(integer(1, LIMITS.routes), prefixList({}))
      .optional()
      .help(
        'External routes: a list, or a count in all. One that a router does not have comes and goes instead.',
      ),
    periodMs: duration(2).or('10s').help('From one failure to the next.'),
    times: integer(1, 100_000).or(5).help('How many failures.'),
    downtimeMs: duration(1).optional().help('How long each lasts. Half the period unless it is set.'),
    silent: flag.optional().help('For links, as in link-down.'),
    from: label().optional().help('For links, as in link-down.'),
  },
  plan(event, context) {
    const { periodMs, times, downtimeMs = periodMs / 2, prefixes } = event;
    if (downtimeMs >= periodMs)
      throw context.problem('downtime', `this must be shorter than the period, ${formatDuration(periodMs)}.`);
    context.resolved.downtime = formatDuration(downtimeMs);
    const repeat = (fail: () => Undo, subject: string, names: string): string => {
      const round = (left: number): void => {
        context.after(downtimeMs, fail());
        if (left > 1) context.after(periodMs, () => round(left - 1));
      };
      round(times);
      return `${subject} flapping ${counted(times, 'time')}, every ${formatDuration(periodMs)}: ${names}`;
    };
    if (event.links !== undefined && event.routers === undefined && prefixes === undefined) {
      const { links, ends } = context.links(event.links, event.from, linksThatAreUp(context));
      const silent = (context.resolved.silent = event.silent ?? event.from !== undefined);
      return repeat(() => cut(context, ends, silent), counted(links.length, 'link'), namesOf(links));
    }
    const chosen = event.routers ?? (prefixes === undefined ? undefined : holdersOf(context, prefixes));
    if (chosen === undefined || event.links !== undefined) {
      throw context.problem(null, 'say what flaps: either "links", "routers" or "prefixes".');
    }
    const misplaced = (['silent', 'from'] as const).find((key) => event[key] !== undefined);
    if (misplaced) throw context.problem(misplaced, 'this is only for links that flap. Leave it out.');
    const routers = context.routers(chosen);
    if (prefixes === undefined)
      return repeat(() => crash(context, routers), counted(routers.length, 'router'), namesOf(routers));
    const shares = sharesOf(context, routers, prefixes);
    checkRoom(context, 'prefixes', shares);
    const count = typeof prefixes === 'number' ? prefixes : countPrefixes(prefixes);
    return repeat(() => toggle(context, shares), counted(count, 'external route'), `on ${namesOf(routers)}`);
  },
});
