import { BACKBONE } from '../ospf/config.js';
import type { AreaView, LsaView, ScopeView } from '../ospf/hooks.js';
import { encodeWords } from '../ospf/wire/lsa-body.js';
import { ASBR_SUMMARY_LSA, LS_INFINITY, OPTION } from '../ospf/wire/lsa.js';
import { defineMechanism } from './define.js';

/** A scope's live LSAs whose DC bit is clear (RFC 1793 §2.5), and the indication-LSAs among them. */
interface Tally {
  withoutBit: number;
  indications: number;
}

const NO_TALLY: Readonly<Tally> = { withoutBit: 0, indications: 0 };

/**
 * RFC 4136. The router's own LSAs carry DoNotAge and are not refreshed, for as long as every LSA in their scope has
 * the DC bit that says its router understands that.
 */
export const floodReduction = defineMechanism({
  key: 'floodReduction',
  help: 'LSAs carry DoNotAge and are not refreshed, if every router has this on (RFC 4136).',
  settings: {
    forcedIntervalMs: {
      type: 'duration',
      min: '1s',
      max: '366d',
      default: null,
      help: 'Refreshes this seldom all the same; null never does.',
    },
  },
  counters: { spared: 'Refreshes that were not made.' },
  create(router) {
    const tallies = new WeakMap<ScopeView, Tally>();
    const tallyOf = ({ store }: AreaView): Tally => tallies.get(store) ?? NO_TALLY;
    /** Says whether the LSA counts. */
    const tally = (lsa: LsaView, change: 1 | -1): boolean => {
      const isIndication = lsa.type === ASBR_SUMMARY_LSA && lsa.metric === LS_INFINITY;
      if (lsa.options & OPTION.demandCircuit || (isIndication && lsa.advertisingRouter === router.routerId))
        return false;
      const counts = tallies.get(lsa.store) ?? { ...NO_TALLY };
      tallies.set(lsa.store, counts);
      counts.withoutBit += change;
      if (isIndication) counts.indications += change;
      return true;
    };
    for (const lsa of router.lsas()) if (!lsa.flushed) tally(lsa, 1);

    const appliesIn = ({ area, link }: ScopeView): boolean => {
      if (link) return false;
      const areas = area && !area.isNormal ? [area] : router.areas.filter(({ isNormal }) => isNormal);
      return areas.every((each) => tallyOf(each).withoutBit === 0);
    };
    /** RFC 1793 §2.5.1: an ABR tells an area of the routers elsewhere that lack the DC bit. */
    const mustIndicate = (area: AreaView): boolean =>
      router.isAbr &&
      area.isNormal &&
      area.attached &&
      router.areas.some((other) => {
        const { withoutBit, indications } = tallyOf(other);
        return (
          other.id !== area.id && other.isNormal && withoutBit > (other.id === BACKBONE ? 0 : indications)
        );
      });

    let last = '';
    const review = (): void => {
      const areas = router.setting ? router.areas : [];
      const now = areas.map((area) => [appliesIn(area.store), mustIndicate(area)]).join(' ');
      if (now === last) return;
      last = now;
      router.touchOwnLsas();
      for (const { store } of areas) router.touchLsa(store, ASBR_SUMMARY_LSA, router.routerId);
    };
    const reviewing = router.timer(review);
    const note = (lsa: LsaView, change: 1 | -1): void => {
      if (tally(lsa, change) && router.setting) reviewing.within(0);
    };
    return {
      lsaAdded: (lsa) => note(lsa, 1),
      lsaWithdrawing: (lsa) => note(lsa, -1),
      rolesChanged: review,
      reviseLsa(scope, type, id, contents) {
        if (!router.setting) return contents;
        if (type === ASBR_SUMMARY_LSA && id === router.routerId && scope.area && mustIndicate(scope.area))
          return {
            options: OPTION.external,
            body: encodeWords([0, LS_INFINITY]),
            doNotAge: appliesIn(scope),
          };
        if (!contents) return null;
        return { ...contents, options: contents.options | OPTION.demandCircuit, doNotAge: appliesIn(scope) };
      },
      allowsRefresh({ doesNotAge, installedAtMs }) {
        if (!doesNotAge || router.nowMs - installedAtMs >= (router.setting?.forcedIntervalMs ?? Infinity))
          return true;
        router.count('spared');
        return false;
      },
    };
  },
});
