/** A scenario's network without its events and expectations, for a lab in which events are given one by one. */

import { anyEvent } from '../storms/index.js';
import { Timeline } from '../storms/timeline.js';
import { faultsIn } from '../schema/check.js';
import { plainCopy } from '../files/plain-copy.js';
import { loadWithState, type LoadOptions } from './load.js';
import type { Plan, PlannedEvent, TimedAction } from '../model/plan.js';
import { Problems } from '../schema/problems.js';
import type { RawObject } from '../schema/raw.js';

export interface LiveScenario {
  plan: Plan;
  warnings: string[];
  /** When `due` next has something to give; Infinity for never. */
  readonly nextMs: number;
  /** Plans an event against the network as it is now. Throws an `InputError`, and changes nothing, if it is wrong. */
  inject(event: unknown, nowMs: number): PlannedEvent & { index: number; warnings: string[] };
  /** The actions up to that time that have not been given yet. */
  due(nowMs: number): TimedAction[];
}

export function openScenario(file: string, options: LoadOptions = {}): LiveScenario {
  const { plan, warnings, state } = loadWithState(file, {
    ...options,
    sets: [...(options.sets ?? []), 'events=[]', 'expect={}'],
  });
  const timeline = new Timeline(state);
  let ready: TimedAction[] = [];
  const catchUp = (nowMs: number): TimedAction[] => (ready = ready.concat(timeline.due(nowMs)));
  return {
    plan,
    warnings,
    get nextMs() {
      return ready[0]?.atMs ?? timeline.nextMs;
    },
    inject(given, nowMs) {
      const event = plainCopy(given, 'The event') as RawObject;
      const problems = new Problems();
      for (const { path, message } of faultsIn(anyEvent, event, state.configurator.format.definitions))
        problems.error(path, message);
      if (!problems.any && anyEvent.read(event).atMs > 0)
        problems.error(['at'], 'an injected event happens now. Leave this out.');
      if (problems.any) throw problems.failure();
      const index = timeline.events.length;
      timeline.schedule(event, index, [], nowMs, problems);
      catchUp(timeline.events[index].atMs);
      if (problems.any) throw problems.failure();
      return { ...timeline.events[index], index, warnings: problems.warnings() };
    },
    due: (nowMs) => catchUp(nowMs).splice(0),
  };
}
