import { isDeepStrictEqual } from 'node:util';
import t from 'tap';
import { MECHANISMS } from '../../router-image/mechanisms/index.js';
import { EVENT_TYPES } from '../../orchestrator/storms/index.js';
import { scratch } from '../support/real-time.js';
import { simulate } from '../support/simulate.js';
import { drawScenario } from './draw-scenario.js';
import { withTraffic } from './draw-traffic.js';
import { LAWS } from './laws.js';
import { howToRepeatSmall, seeds } from './seeds.js';

const USUAL = 40;

t.test('the usual seeds draw every type of event and every mechanism', async (t) => {
  const scenarios = Array.from({ length: USUAL }, (_, index) => drawScenario(index + 1));
  const types = new Set(scenarios.flatMap(({ events }) => events.map(({ type }) => type)));
  const keys = scenarios.flatMap(({ topology }) =>
    topology.routers.flatMap(({ ospf = {} }) => Object.keys(ospf)),
  );
  t.same([...types].sort(), EVENT_TYPES.map(({ type }) => type).sort());
  t.same(
    MECHANISMS.map(({ key }) => key).filter((key) => !keys.includes(key)),
    [],
  );
});

for (const seed of seeds(`1-${USUAL}`)) {
  t.test(`seed ${seed}`, async (t) => {
    const scenario = { ...withTraffic(drawScenario(seed)), ...(seed % 3 === 0 && { coldStart: 'quick' }) };
    const given = { seed, scenario, run: await simulate(scenario), folder: scratch(t) };
    for (const [law, sides] of Object.entries(LAWS)) {
      if (t.strictSame(...(await sides(given)), law)) continue;
      const breaksIt = async (smaller) =>
        !isDeepStrictEqual(...(await sides({ ...given, scenario: smaller, run: await simulate(smaller) })));
      t.comment(await howToRepeatSmall(scenario, breaksIt));
    }
  });
}
