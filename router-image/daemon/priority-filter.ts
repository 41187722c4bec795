import { BPF } from '../linux/socket.js';
import type { Instruction } from '../linux/socket.js';
import { settingOf } from '../mechanisms/define.js';
import { packetPriority } from '../mechanisms/packet-priority.js';
import type { OspfSettings } from '../ospf/settings.js';

const HELLO = 1;
const ACKNOWLEDGEMENT = 5;
const NO_TYPE = 256;
const BLOCK_LENGTH = 6;

/** The two packet types that go to the urgent socket, for each way in which an interface can be set. */
const URGENT_TYPES = [
  [NO_TYPE, NO_TYPE],
  [HELLO, NO_TYPE],
  [HELLO, ACKNOWLEDGEMENT],
];

function urgencyOf(settings: OspfSettings): number {
  const { authentication } = settings;
  const priority = settingOf(packetPriority, settings);
  // RFC 4222 §2(1): a Hello that overtook signed packets would make their sequence numbers look replayed.
  const signed = authentication.type !== 'none' && authentication.type !== 'simple';
  if (priority === null || signed) return 0;
  return priority === 'hello' ? 1 : 2;
}

/** A socket filter that takes only the urgent packets, or only the others. */
export function priorityFilter(
  interfaces: { device: number; settings: OspfSettings }[],
  urgent: boolean,
): Instruction[] {
  // Interfaces are listed only where they differ from the first, which keeps the usual program short.
  const usual = interfaces.length > 0 ? urgencyOf(interfaces[0].settings) : 0;
  const others = interfaces.filter(({ settings }) => urgencyOf(settings) !== usual);
  return [
    BPF.loadInterface,
    ...others.flatMap(({ device, settings }, index) => [
      BPF.ifEqual(device, 0, 1),
      BPF.jump((others.length - index - 1) * 2 + 1 + urgencyOf(settings) * BLOCK_LENGTH),
    ]),
    BPF.jump(usual * BLOCK_LENGTH),
    ...URGENT_TYPES.flatMap(([first, second]) => [
      ...BPF.loadPayloadByte(1),
      BPF.ifEqual(first, 1, 0),
      BPF.ifEqual(second, 0, 1),
      ...(urgent ? [BPF.accept, BPF.reject] : [BPF.reject, BPF.accept]),
    ]),
  ];
}
