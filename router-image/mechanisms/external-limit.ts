import type { LsaView } from '../ospf/hooks.js';
import { bodyMask } from '../ospf/wire/fields.js';
import { EXTERNAL_LSA } from '../ospf/wire/lsa.js';
import { changesOf } from './common/changes.js';
import { MOST } from './common/counts.js';
import { defineMechanism } from './define.js';

/** Default routes are exempt. */
const counts = ({ type, id }: Pick<LsaView, 'type' | 'id'>): boolean => type === EXTERNAL_LSA && id !== 0;

/** RFC 1765. */
export const externalLimit = defineMechanism({
  key: 'externalLimit',
  help: 'At the limit a router refuses new externals and flushes its own (RFC 1765).',
  settings: {
    lsas: {
      type: 'integer',
      min: 1,
      max: MOST,
      default: 10_000,
      help: 'The most external LSAs in the database.',
    },
    exitAfterMs: {
      type: 'duration',
      min: '1s',
      max: '366d',
      default: null,
      help: 'When to try to leave overflow; null waits for a restart.',
    },
  },
  counters: { overflows: 'Times that the router entered overflow.', refused: 'LSAs that it did not take.' },
  create(router) {
    let held = [...router.lsas()].filter((lsa) => !lsa.flushed && counts(lsa)).length;
    let inOverflow = false;
    const hasChanged = changesOf(() => router.setting);
    const limit = (): number => router.setting?.lsas ?? Infinity;
    const wait = (): void =>
      exit.after((router.setting?.exitAfterMs ?? Infinity) * (0.9 + 0.2 * router.random()));
    /** §2.4. */
    const tryToLeave = (): void => {
      if (held + router.externals >= limit()) return wait();
      inOverflow = false;
      router.touchExternals();
    };
    const exit = router.timer(tryToLeave);
    const review = (): void => {
      if (inOverflow && !router.setting) return tryToLeave();
      if (inOverflow || held < limit()) return;
      inOverflow = true;
      router.count('overflows');
      router.touchExternals();
      wait();
    };
    return {
      lsaAdded(lsa) {
        if (!counts(lsa)) return;
        held++;
        review();
      },
      lsaWithdrawing(lsa) {
        if (counts(lsa)) held--;
      },
      // §2.3.1.
      acceptsLsa(header) {
        if (held < limit() || !counts(header)) return true;
        router.count('refused');
        return false;
      },
      reviseLsa: (_scope, type, _id, contents) =>
        inOverflow && type === EXTERNAL_LSA && contents && bodyMask(contents.body) !== 0 ? null : contents,
      configured() {
        // The wait to leave overflow starts over, by the new setting.
        if (hasChanged() && inOverflow) wait();
        review();
      },
    };
  },
});
