/** From a checked scenario to its plan. */

import { Timeline } from '../storms/timeline.js';
import { World } from '../storms/world.js';
import { expandTopology, type Surroundings } from '../topology/index.js';
import { checkMeasurable } from './check-expectations.js';
import { formatDuration } from '../schema/fields/quantities.js';
import type { Scenario } from './scenario-format.js';
import { addAreas } from '../layout/areas.js';
import { buildLayout } from '../layout/build.js';
import { allotSubnets } from '../layout/subnets.js';
import { warnOfLastingMismatches, warnOfOddities } from '../layout/cautions.js';
import { Configurator, impairmentOf, limitsOf } from '../layout/configure.js';
import type { Layout } from '../layout/layout.js';
import { addMonitors, planMonitor } from '../layout/monitors.js';
import { applyOverrides } from '../layout/overrides.js';
import { allotRouterIds, checkRouterIds } from '../layout/router-ids.js';
import { warnOfUnworkable } from '../layout/unworkable.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import { checkPeerExternals } from '../layout/peers/check.js';
import { rememberFirstPeer } from '../layout/peers/place.js';
import type { OspfFormat } from '../format/ospf/format.js';
import type { Plugins } from './plugins/load.js';
import { ospfSpelling } from './ospf-spelling.js';
import type { Plan, PlannedRouter } from '../model/plan.js';
import { countPrefixes } from '../../router-image/prefix-ranges.js';
import { Problem } from '../schema/problems.js';
import { spellNetwork, withoutSecrets } from './resolved.js';
import { planTimes } from './times.js';
import type { Written } from '../schema/written.js';

function checkRouteTotals({ routers }: Layout): void {
  for (const key of ['externals', 'prefixes'] as const) {
    let total = 0;
    for (const router of routers) {
      const routes = router.settings[key];
      total += typeof routes === 'number' ? routes : countPrefixes(routes);
      if (total <= LIMITS.routes) continue;
      throw new Problem(
        router.pathOf(key),
        `the routers have more than ${formatCount(LIMITS.routes)} ${key} in all, which is the limit.`,
      );
    }
  }
}

function planRouters(layout: Layout, configurator: Configurator): PlannedRouter[] {
  checkRouteTotals(layout);
  return layout.routers.map((router) => {
    const config = configurator.configOf(router, configurator.externalsOf(router));
    const { name, position, settings } = router;
    return {
      name,
      kind: settings.kind,
      config,
      limits: limitsOf(router),
      memoryBytes: settings.memory,
      position,
    };
  });
}

interface PlannedNetwork extends Pick<Plan, 'routers' | 'links' | 'monitors'> {
  world: World;
  /** The keys of the resolved scenario that describe it. */
  spelt: Written;
}

/** The network before any event. */
function planNetwork(scenario: Scenario, format: OspfFormat, surroundings: Surroundings): PlannedNetwork {
  const { problems, seed } = surroundings;
  const topology = expandTopology(scenario.topology, surroundings);
  const layout = buildLayout(topology, scenario.defaults, problems);
  applyOverrides(layout, scenario.overrides, seed, problems);
  addAreas(layout, topology, scenario, problems);
  allotRouterIds(layout);
  allotSubnets(layout);
  const laidMonitors = addMonitors(layout, scenario.monitors, scenario.defaults.link, problems);
  checkRouterIds(layout, problems);
  const configurator = new Configurator(layout, seed, format, problems);
  const routers = planRouters(layout, configurator);
  const links = [...layout.links, ...layout.monitorLinks].map(({ name, medium, ends }) => ({
    name,
    medium,
    ends: ends.map((end) => ({
      router: end.router.index,
      interface: end.interface,
      impairment: impairmentOf(end, false),
    })),
  }));
  const world = new World(layout, configurator, { routers, links }, seed);
  warnOfOddities(layout, world.network, configurator, problems);
  warnOfUnworkable(layout, world.network, scenario.startTimeoutMs, problems);
  checkPeerExternals(layout, world.network, problems);
  const configs = routers.map(({ config }) => config);
  const monitors = laidMonitors.map((each) => planMonitor(each, configs));
  return {
    routers,
    links,
    monitors,
    world,
    spelt: spellNetwork(layout, laidMonitors, scenario.defaults, ospfSpelling(configurator, scenario.events)),
  };
}

export function planScenario(
  scenario: Scenario,
  written: Written,
  name: string,
  plugins: Plugins,
  surroundings: Surroundings,
): { plan: Plan; resolved: Written; world: World } {
  const { problems, seed } = surroundings;
  const { routers, links, monitors, world, spelt } = planNetwork(scenario, plugins.format, surroundings);
  const timeline = new Timeline(world);
  scenario.events.forEach((event, index) => timeline.schedule(event, index, ['events', index], 0, problems));
  const actions = timeline.due(Infinity);
  const times = planTimes(scenario, { routers, links, actions, events: timeline.events }, problems);
  warnOfLastingMismatches(world.layout, { routers, links, actions }, problems);
  const { runtime, description, coldStart } = scenario;
  const plan: Plan = {
    name,
    seed,
    runtime,
    plugins: plugins.files.map(({ planned }) => planned),
    routers,
    links,
    monitors,
    events: timeline.events,
    actions,
    ...times,
    coldStart,
    expectations: scenario.expect,
  };
  checkMeasurable(plan, problems);
  rememberFirstPeer(plan, world.layout, problems);
  return {
    world,
    plan,
    resolved: withoutSecrets({
      version: 1,
      name,
      ...(description && { description }),
      seed,
      runtime,
      ...(plugins.files.length > 0 && { plugins: plugins.files.map(({ path }) => path) }),
      timeout: formatDuration(times.timeoutMs),
      duration: times.durationMs && formatDuration(times.durationMs),
      startTimeout: formatDuration(times.startTimeoutMs),
      coldStart,
      sampleInterval: formatDuration(times.sampleIntervalMs),
      expect: written.expect ?? {},
      events: timeline.spelt,
      ...spelt,
    }),
  };
}
