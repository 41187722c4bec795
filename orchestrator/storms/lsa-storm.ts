/** The storm of draft-ietf-ospf-scalability-03, Appendix B. */

import type { RouterConfig } from '../../router-image/ospf/config.js';
import { either, nullable, object } from '../schema/fields/composites.js';
import { duration } from '../schema/fields/quantities.js';
import { choice, flag, integer, number } from '../schema/fields/scalars.js';
import { selection } from '../format/selection.js';
import type { LayoutRouter } from '../layout/layout.js';
import { counted, formatCount, LIMITS } from '../schema/limits.js';
import { countPrefixes } from '../../router-image/prefix-ranges.js';
import { kindsThat, takesCommand } from '../model/router-kinds/index.js';
import { listed } from '../schema/wording.js';
import { defineEvent } from './event-type.js';
import type { EventContext } from './event-context.js';

const KINDS = ['router', 'te', 'external'] as const;
type Kind = (typeof KINDS)[number];
type ByKind = Record<Kind, number>;

const NOUNS: Record<Kind, string> = { router: 'router', te: 'TE', external: 'external' };
const REMEDIES: Record<Kind, string> = {
  router: `Select a running router of kind ${kindsThat((kind) => takesCommand(kind, 'renew'))}.`,
  te: 'Turn on "trafficEngineering" under "ospf".',
  external: 'Give some routers "externals".',
};

const byKind = (valueOf: (kind: Kind) => number): ByKind => ({
  router: valueOf('router'),
  te: valueOf('te'),
  external: valueOf('external'),
});
const total = (counts: ByKind): number => counts.router + counts.te + counts.external;

function availableLsas(context: EventContext, router: LayoutRouter, most: number): ByKind {
  const config: RouterConfig = context.configOf(router);
  const ends = context.state.network.endsOf(router.index);
  const te = config.interfaces.filter(
    ({ settings }, index) => settings.trafficEngineering && ends[index].carrier,
  ).length;
  return {
    router: router.areas.length || 1,
    te: Math.min(te, most),
    external: Math.min(countPrefixes(config.externals), most),
  };
}

/**
 * Splits a count among the kinds by Sainte-Laguë's rule, so that a larger storm includes the smaller. A kind
 * that runs out leaves the rest to the others.
 */
function apportion(count: number, weights: ByKind, available: ByKind): ByKind {
  const taken = byKind(() => 0);
  const claim = (kind: Kind): number =>
    taken[kind] < available[kind] ? weights[kind] / (2 * taken[kind] + 1) : -1;
  for (let left = count; left > 0; left--)
    taken[KINDS.reduce((best, kind) => (claim(kind) > claim(best) ? kind : best))]++;
  return taken;
}

/** For each router, what it renews in one pass. Each kind is taken from the first router upward. */
function pass(wanted: ByKind, stocks: ByKind[]): { lsa: Kind; index: number }[][] {
  const left = { ...wanted };
  return stocks.map((available) =>
    KINDS.flatMap((lsa) => {
      const length = Math.min(left[lsa], available[lsa]);
      left[lsa] -= length;
      return Array.from({ length }, (_, index) => ({ lsa, index }));
    }),
  );
}

const weight = number(0, 1e6).or(0);

export const lsaStorm = defineEvent({
  type: 'lsa-storm',
  help: 'Routers originate LSAs anew, with contents that differ and change no route. Each kind is taken from the first router upward.',
  fields: {
    routers: selection.or('all').help('The routers to take them from, in order.'),
    count: either(integer(0, LIMITS.actions), choice(['all']))
      .or(100)
      .help('LSAs in all, or "all" for each one once.'),
    mix: object({
      router: weight.help('The weight of router-LSAs.'),
      te: weight.help('The weight of TE LSAs.'),
      external: weight.help('The weight of external LSAs.'),
    })
      .optional()
      .help(
        'Unless it is set, one router-LSA to four of whatever others there are. A kind that runs out is made up by the rest.',
      ),
    perRouter: nullable(integer(1, LIMITS.routes)).help(
      'The most TE LSAs, and the most externals, to take from one router.',
    ),
    windowMs: duration().or('10s').help('Each router starts at a random moment within this time.'),
    gapMs: duration().or('400ms').help('Between the LSAs of one router.'),
    instant: flag.or(false).help('All at one instant, whatever "window" and "gap" say.'),
  },
  plan(event, context) {
    const routers = context
      .routers(event.routers)
      .filter((router) => context.isUp(router) && takesCommand(router.settings.kind, 'renew'));
    if (routers.length === 0)
      throw context.problem('routers', `none of these can renew its LSAs. ${REMEDIES.router}`);
    context.spend(routers.reduce((sum, { ends }) => sum + 50 + ends.length, 0));
    const stocks = routers.map((router) => availableLsas(context, router, event.perRouter ?? Infinity));
    const held = byKind((kind) => stocks.reduce((sum, available) => sum + available[kind], 0));
    const others = held.te > 0 && held.external > 0 ? 2 : 4;
    const mix = event.mix ?? byKind((kind) => (kind === 'router' ? 1 : held[kind] > 0 ? others : 0));
    const lacking = KINDS.find((kind) => mix[kind] > 0 && held[kind] === 0);
    if (lacking)
      throw context.problem('mix', `these routers have no ${NOUNS[lacking]} LSAs. ${REMEDIES[lacking]}`);
    if (total(mix) === 0)
      throw context.problem('mix', 'this mixes nothing. Write such as { "router": 1, "te": 4 }.');
    context.resolved.mix = mix;
    const available = byKind((kind) => (mix[kind] > 0 ? held[kind] : 0));
    const count = event.count === 'all' ? total(available) : event.count;
    if (count > LIMITS.actions)
      throw context.problem(
        'count',
        `that is ${formatCount(count)} LSAs, and the limit is ${formatCount(LIMITS.actions)}.`,
      );
    if (count > total(available)) {
      context.warn(
        'count',
        `there are only ${counted(total(available), 'such LSA')}, so some are renewed again, each time after "minLsInterval".`,
      );
    }

    const [windowMs, gapMs] = event.instant ? [0, 0] : [event.windowMs, event.gapMs];
    const startsMs = routers.map(({ name }) => context.random(`start ${name}`).fraction() * windowMs);
    const used = new Set<LayoutRouter>();
    const made = byKind(() => 0);
    for (let left = count; left > 0; left -= total(available)) {
      context.spend(5 * routers.length);
      const wanted = apportion(Math.min(left, total(available)), mix, available);
      for (const kind of KINDS) made[kind] += wanted[kind];
      pass(wanted, stocks).forEach((renewals, place) => {
        const router = routers[place];
        if (renewals.length > 0) used.add(router);
        renewals.forEach((renewal, turn) =>
          context.after(startsMs[place] + turn * gapMs, () =>
            context.command(router, { type: 'renew', ...renewal }),
          ),
        );
        startsMs[place] += Math.max(
          renewals.length * gapMs,
          context.configOf(router).settings.minLsIntervalMs,
        );
      });
    }
    const kinds = KINDS.filter((kind) => made[kind] > 0).map(
      (kind) => `${formatCount(made[kind])} ${NOUNS[kind]}`,
    );
    return `${counted(count, 'LSA')}${count > 0 ? ` (${listed(kinds)})` : ''} renewed by ${counted(used.size, 'router')}`;
  },
});
