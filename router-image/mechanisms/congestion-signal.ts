import type { CongestionLevel, InterfaceView, NeighborView } from '../ospf/hooks.js';
import { EXTENDED_OPTION } from '../ospf/wire/lls.js';
import { encodeWords } from '../ospf/wire/lsa-body.js';
import { LINK_OPAQUE_LSA } from '../ospf/wire/lsa.js';
import { OPAQUE_TYPE, decodeTlvs, encodeTlvs, findTlvWord, opaqueId } from '../ospf/wire/tlv.js';
import { byAdjacencyPriority } from './common/adjacency-priority.js';
import { HIGH, LOW, NONE, levelOf, perLevel, valueAt } from './common/levels.js';
import { defineMechanism } from './define.js';

const CHOKE_ID = opaqueId(OPAQUE_TYPE.choke, 0);
const LEVEL_TLV = 1;
const BITS = { low: EXTENDED_OPTION.lowCongestion, high: EXTENDED_OPTION.highCongestion };

/** By the neighbour's object, which belongs to one router. Other mechanisms read it. */
const signalled = new WeakMap<NeighborView, CongestionLevel>();

export function signalledBy(neighbor: NeighborView): CongestionLevel {
  return signalled.get(neighbor) ?? NONE;
}

/** The worst that any neighbour on an interface has signalled. */
export function signalledOn({ neighbors }: InterfaceView): number {
  let worst = 0;
  for (const neighbor of neighbors) worst = Math.max(worst, signalledBy(neighbor));
  return worst;
}

/**
 * The draft's §4.2.1 and §4.2.3. The level travels in the Extended Options of a Hello, or in a link-local opaque
 * "choke" LSA with one TLV (type 1, a word: 1 low, 2 high), which is flushed to say "none".
 */
export const congestionSignal = defineMechanism({
  key: 'congestionSignal',
  help: 'Tells neighbours of congestion, and goes easy on those that tell of theirs.',
  settings: {
    encoding: {
      type: 'choice',
      choices: ['lls', 'choke'],
      default: 'lls',
      help: "In a Hello's LLS block, or in a link-local LSA.",
    },
    gapMs: perLevel(
      { type: 'duration' },
      '20ms',
      '100ms',
      'Between updates to a neighbour that has signalled.',
    ),
  },
  needs: ['congestionDetection'],
  counters: {
    sent: 'Changes of level announced, on each interface.',
    heard: "Changes in a neighbour's level.",
    held: 'Times that an update waited.',
  },
  error: ({ encoding }, { opaque }) =>
    encoding === 'choke' && !opaque && 'a choke LSA is an opaque LSA, so "opaque" must be true.',
  create(router) {
    const encodingOn = (iface: InterfaceView): string | undefined => router.settingOn(iface)?.encoding;
    const told = (neighbor: NeighborView, level: CongestionLevel): void => {
      if (level === signalledBy(neighbor)) return;
      signalled.set(neighbor, level);
      router.count('heard');
      router.retryUpdates(neighbor.iface);
    };
    return {
      congestionChanged() {
        for (const iface of router.interfaces.filter(encodingOn).sort(byAdjacencyPriority)) {
          router.count('sent');
          if (encodingOn(iface) === 'lls') router.sendHello(iface);
          else router.touchLsa(iface.store, LINK_OPAQUE_LSA, CHOKE_ID);
        }
      },
      helloOptions: (iface) => (encodingOn(iface) === 'lls' ? valueAt(router.congestion, BITS, 0) : null),
      opaqueBody({ link }, id) {
        if (id !== CHOKE_ID || !link || encodingOn(link) !== 'choke') return null;
        if (router.congestion === NONE || link.state === 'Down') return null;
        return encodeTlvs([{ type: LEVEL_TLV, value: encodeWords([router.congestion]) }]);
      },
      helloReceived(neighbor, _, extendedOptions) {
        const encoding = encodingOn(neighbor.iface);
        const level = extendedOptions & BITS.high ? HIGH : extendedOptions & BITS.low ? LOW : NONE;
        if (encoding !== 'choke') told(neighbor, encoding ? level : NONE);
      },
      lsaReceived(lsa) {
        const neighbor = lsa.store.link?.neighbors.find(({ id }) => id === lsa.advertisingRouter);
        if (!neighbor || lsa.id !== CHOKE_ID || encodingOn(neighbor.iface) !== 'choke') return;
        const level = lsa.flushed ? NONE : (findTlvWord(decodeTlvs(lsa.body), LEVEL_TLV) ?? NONE);
        told(neighbor, levelOf(level, { low: LOW, high: HIGH }));
      },
      gate(iface, neighbor) {
        const settings = router.settingOn(iface);
        if (!settings) return null;
        let lastMs = -Infinity;
        return {
          opensAtMs: () =>
            lastMs + valueAt(neighbor ? signalledBy(neighbor) : signalledOn(iface), settings.gapMs, 0),
          passed: () => void (lastMs = router.nowMs),
        };
      },
      rested() {
        for (const { neighbors } of router.interfaces)
          for (const neighbor of neighbors) signalled.delete(neighbor);
      },
    };
  },
});
