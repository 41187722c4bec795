import type { InterfaceView } from '../ospf/hooks.js';
import { descriptionFlags, lsaType, packetType } from '../ospf/wire/fields.js';
import { NETWORK_LSA } from '../ospf/wire/lsa.js';
import { ACK, DD_FLAG, DESCRIPTION, HELLO, UPDATE, lsaOffsets, packetFault } from '../ospf/wire/packet.js';
import { linePacing } from './common/line-pacing.js';
import { defineMechanism } from './define.js';

function isHigh(priority: string, type: number): boolean {
  return type === HELLO || (type === ACK && priority !== 'hello');
}

function isMedium(packet: Uint8Array): boolean {
  if (packetFault(packet)) return false;
  const type = packetType(packet);
  // An opening packet goes with the slave's answers. If they overtook it, it would restart the exchange every time.
  if (type === DESCRIPTION)
    return (descriptionFlags(packet) & (DD_FLAG.master | DD_FLAG.init)) !== DD_FLAG.master;
  return type === UPDATE && lsaOffsets(packet).some((at) => lsaType(packet, at) <= NETWORK_LSA);
}

/** RFC 4222 §2(1) and Appendix C(2). */
export const packetPriority = defineMechanism({
  key: 'packetPriority',
  help: 'Which packets go ahead of the others, on receipt and on sending (RFC 4222 §2(1)).',
  value: {
    type: 'choice',
    choices: ['none', 'hello', 'hello-ack', 'three-class'],
    default: 'hello-ack',
    help: 'The packets of the high class.',
  },
  off: 'none',
  counters: {
    overtook: 'Arrivals that passed waiting packets.',
    held: 'Times that an update waited for the line.',
  },
  create(router) {
    // Not under cryptographic authentication, whose sequence numbers must arrive in order.
    const sendingOn = (iface: InterfaceView): string | null =>
      iface.isSigned ? null : router.settingOn(iface);
    return {
      // Updates wait in the router, where a Hello can pass them, and not in the kernel's queue.
      ...linePacing(router, (iface) => (sendingOn(iface) === null ? null : iface.bitsPerSecond)),
      inputClass(iface, packet) {
        const priority = router.settingOn(iface);
        if (priority === null) return null;
        if (isHigh(priority, packetType(packet))) return 'high';
        return priority === 'three-class' && isMedium(packet) ? 'medium' : 'low';
      },
      sendsFirst(iface, type) {
        const priority = sendingOn(iface);
        return priority !== null && isHigh(priority, type);
      },
    };
  },
});
