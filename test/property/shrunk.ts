import { editableOf, loadIfValid, readable } from '../../orchestrator/experiments/searches/editable.js';
import { Reducer } from '../../orchestrator/experiments/searches/shrink/reducer.js';
import { loadScenarioObject as load } from '../../orchestrator/planner/load.js';

const MOST_TRIES = 1000;

/** A small scenario of which `fails` still holds, by the steps of `stormlab shrink`. One on which it throws does not count. */
export async function shrunk(scenario, fails) {
  let tries = 0;
  const stillFails = (smaller) =>
    tries++ < MOST_TRIES && loadIfValid(load, smaller) !== null && fails(smaller).catch(() => false);
  const whole = editableOf(load, load(scenario).resolved, scenario);
  if (!(await stillFails(whole))) return scenario;
  const reducer = new Reducer(whole, async (candidates) => {
    let index = 0;
    for (const candidate of candidates) {
      if (candidate && (await stillFails(candidate.scenario))) return index;
      index++;
    }
    return -1;
  });
  await reducer.reduceAll();
  return readable(load, reducer.scenario);
}
