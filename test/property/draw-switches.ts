const SWITCHES = {
  packetPriority: ['hello', 'hello-ack', 'three-class'],
  retransmitBackoff: [true],
  trafficEngineering: [true, { reroutedLinks: 2 }],
  maxLsasPerUpdate: [1, 3],
  inputQueue: [20],
};

/** One router's `ospf`. */
export function drawSwitches(dice) {
  const share = dice.pick([0, 0.1, 0.3, 0.7]);
  const chosen = Object.entries(SWITCHES).filter(() => dice.chance(share));
  return Object.fromEntries(chosen.map(([key, values]) => [key, dice.pick(values)]));
}
