import { availabilityOf } from '../model/flows.js';
import type { TrafficReading } from '../model/readings.js';
import { toSeconds, type FlowResult } from '../model/result.js';

export function flowResults(traffic: TrafficReading, zeroMs: number): FlowResult[] {
  return traffic.flows().map((flow) => ({
    name: flow.name,
    bitsPerSecond: flow.bitsPerSecond,
    offeredBytes: Math.round(flow.offeredBytes),
    trafficLostBytes: Math.round(flow.lostBytes),
    longestTrafficLossSeconds: toSeconds(flow.longestMs),
    trafficAvailability: availabilityOf([flow]),
    losses: flow.spells.map(({ fromMs, toMs, lostBytes }) => ({
      fromSeconds: toSeconds(fromMs - zeroMs),
      toSeconds: toSeconds(toMs - zeroMs),
      lostBytes: Math.round(lostBytes),
    })),
  }));
}
