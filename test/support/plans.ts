import { loadScenarioObject } from '../../orchestrator/planner/load.js';

/** The plan of a scenario that is given as an object. `options` takes `sets`, `seed` and `folder`. */
export const planOf = (scenario, options = {}) => loadScenarioObject(scenario, options).plan;
