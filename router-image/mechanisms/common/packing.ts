import type { Hooks, RouterView, Traffic } from '../../ospf/hooks.js';

/** An LSA of that traffic that is ready waits for the mechanism's setting, so that others can share its packet. */
export function packing(router: Pick<RouterView<number>, 'settingOn'>, paced: Traffic): Hooks {
  return {
    gate(iface) {
      const waitMs = router.settingOn(iface);
      if (waitMs === null) return null;
      return { opensAtMs: (traffic, readyMs) => (traffic === paced ? readyMs + waitMs : readyMs) };
    },
  };
}
