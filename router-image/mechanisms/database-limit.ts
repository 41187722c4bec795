import type { LsaView } from '../ospf/hooks.js';
import type { LimitState } from '../ospf/host.js';
import { changesOf } from './common/changes.js';
import { MOST } from './common/counts.js';
import { defineMechanism } from './define.js';

/** After `max-lsa` in Cisco IOS, whose times and count these are. */
export const databaseLimit = defineMechanism({
  key: 'databaseLimit',
  help: 'A router that is sent too many LSAs leaves OSPF for a while, and in the end for good.',
  settings: {
    lsas: {
      type: 'integer',
      min: 1,
      max: MOST,
      default: 50_000,
      help: "The most of other routers' LSAs. Once past it, the router takes no new ones.",
    },
    afterMs: {
      type: 'duration',
      default: '1m',
      help: 'If it is still past the limit after this, it drops its neighbours and their LSAs.',
    },
    ignoreTimeMs: {
      type: 'duration',
      min: '1s',
      max: '1d',
      default: '5m',
      help: 'For how long it then ignores OSPF.',
    },
    ignoreCount: {
      type: 'integer',
      min: 0,
      max: 1000,
      default: 5,
      help: 'How often it comes back. After that it stays out until a restart, or a change to these settings.',
    },
    resetTimeMs: {
      type: 'duration',
      min: '1s',
      max: '1d',
      default: '10m',
      help: 'So long after a return, the count starts over.',
    },
  },
  counters: { refused: 'LSAs that it did not take.', ignored: 'Times that it left OSPF.' },
  create(router) {
    const counts = (lsa: Pick<LsaView, 'advertisingRouter'>): boolean =>
      lsa.advertisingRouter !== router.routerId;
    let held = [...router.lsas()].filter((lsa) => !lsa.flushed && counts(lsa)).length;
    let state: LimitState = 'normal';
    let [times, returnedAtMs] = [0, -Infinity];
    const hasChanged = changesOf(() => router.setting);
    const isOver = (): boolean => held > (router.setting?.lsas ?? Infinity);
    const enter = (to: LimitState): void => router.declareLimit((state = to));
    const review = (): void => {
      if (state !== 'normal' || !router.setting || !isOver()) return;
      enter('exceeded');
      wait.after(router.setting.afterMs);
    };
    const wait = router.timer(() => {
      const { setting, nowMs } = router;
      if (state === 'ignoring') returnedAtMs = nowMs;
      if (!setting || !isOver()) return enter('normal');
      times = nowMs - returnedAtMs < setting.resetTimeMs ? times + 1 : 1;
      router.count('ignored');
      enter(times > setting.ignoreCount ? 'shut-out' : 'ignoring');
      if (state === 'ignoring') wait.after(setting.ignoreTimeMs);
    });
    return {
      lsaAdded(lsa) {
        if (counts(lsa)) held++;
        review();
      },
      lsaWithdrawing(lsa) {
        if (counts(lsa)) held--;
      },
      acceptsLsa(header) {
        if (!counts(header) || !(isOver() || state === 'ignoring' || state === 'shut-out')) return true;
        router.count('refused');
        return false;
      },
      allowsInterface: () => state === 'normal' || state === 'exceeded',
      busy: () => wait.running,
      configured() {
        if (hasChanged() && state !== 'normal') {
          wait.cancel();
          returnedAtMs = -Infinity;
          enter('normal');
        }
        review();
      },
    };
  },
});
