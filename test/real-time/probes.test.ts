import t from 'tap';
import { needsRuntime } from '../support/real-time.js';
import { agrees, FAULTS, probeLoss } from './probes.js';

const INTERVAL_MS = 100;
/** A busy host can delay any one action or probe, so a fault whose figures differ is tried again. */
const MOST_TRIES = 6;

t.setTimeout(900_000);
t.test(
  "the computed loss is that of real packets, within RFC 6413's bound",
  await needsRuntime('netns'),
  async (t) => {
    const latest = new Map();
    let left = Object.keys(FAULTS);
    for (let tries = 0; tries < MOST_TRIES && left.length > 0; tries++) {
      for (const flow of await probeLoss(left, INTERVAL_MS)) latest.set(flow.name, flow);
      left = left.filter((name) => !agrees(latest.get(name), INTERVAL_MS));
    }
    for (const [name, flow] of latest) t.ok(agrees(flow, INTERVAL_MS), name, flow);
    t.same(
      [...latest.values()].flatMap(({ name, computedMs }) => (computedMs < 200 ? name : [])),
      ['one of two paths without carrier'],
      'every fault but one lost packets',
    );
  },
);
