import type { Action, Plan } from '../model/plan.js';

/** An event's own actions or, for an event that has `for`, those that undo them. */
export interface Phase {
  event: number;
  undo: boolean;
}

/** All that the scenario does at one instant. */
export interface Step {
  atMs: number;
  actions: { action: Action; event: number }[];
  /** The events that begin here, and the phases whose last action this is. */
  opens: number[];
  closes: Phase[];
}

export function stepsOf({ events, actions }: Plan): Step[] {
  const steps = new Map<number, Step>();
  const stepAt = (atMs: number): Step => {
    const step = steps.get(atMs) ?? { atMs, actions: [], opens: [], closes: [] };
    steps.set(atMs, step);
    return step;
  };
  const lasts = events.map(({ atMs }, event) => {
    stepAt(atMs).opens.push(event);
    return new Map([[false, stepAt(atMs)]]);
  });
  for (const { atMs, action, event, undo } of actions) {
    stepAt(atMs).actions.push({ action, event });
    lasts[event].set(undo === true, stepAt(atMs));
  }
  lasts.forEach((phases, event) => phases.forEach((step, undo) => step.closes.push({ event, undo })));
  return [...steps.values()].sort((a, b) => a.atMs - b.atMs);
}
