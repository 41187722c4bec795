/** From a checked scenario to its plan. */

import { Timeline } from '../storms/timeline.js';
import { PlanningState } from '../storms/planning-state.js';
import { expandTopology, type TopologyContext } from '../topology/index.js';
import { checkMeasurable } from './check-expectations.js';
import { formatDuration } from '../schema/fields/quantities.js';
import type { Scenario } from './scenario-format.js';
import { addAreas } from '../layout/areas.js';
import { buildLayout } from '../layout/build.js';
import { allotSubnets } from '../layout/subnets.js';
import { warnOfLastingMismatches, warnOfLikelyMistakes } from '../layout/cautions.js';
import { Configurator, impairmentOf, limitsOf } from '../layout/configure.js';
import type { Layout } from '../layout/layout.js';
import { checkRouterSettings, warnOfMisconfigurations } from '../layout/misconfigurations.js';
import { isStormAtStart, misconfigurationsOver } from '../model/misconfiguration-history.js';
import { addMonitors, planMonitor } from '../layout/monitors.js';
import { applyOverrides } from '../layout/overrides.js';
import { allotRouterIds, checkRouterIds } from '../layout/router-ids.js';
import { borrowAddresses } from '../layout/unnumbered.js';
import { warnOfUnworkable } from '../layout/unworkable.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import { checkPeerExternals } from '../layout/peers/check.js';
import { rememberFirstPeer } from '../layout/peers/place.js';
import type { OspfFormat } from '../format/ospf/format.js';
import type { Plugins } from './plugins/load.js';
import { ospfWriterFor } from './ospf-writer.js';
import type { Plan, PlannedRouter } from '../model/plan.js';
import { countPrefixes } from '../../router-image/prefix-ranges.js';
import { Problem } from '../schema/problems.js';
import { planOwnBuilds, withConfigPaths, type TrustContext } from './own-builds.js';
import { newStandIn, resolvedNetwork, withoutSecrets } from './resolved.js';
import { planTimes } from './times.js';
import { planTraffic } from './traffic.js';
import type { RawObject } from '../schema/raw.js';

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
  state: PlanningState;
  /** The keys of the resolved scenario that describe it. */
  resolved: RawObject;
}

/** The network before any event. */
function planNetwork(scenario: Scenario, format: OspfFormat, context: TopologyContext): PlannedNetwork {
  const { problems, seed } = context;
  const topology = expandTopology(scenario.topology, context);
  const layout = buildLayout(topology, scenario.defaults, problems);
  applyOverrides(layout, scenario.overrides, seed, problems);
  addAreas(layout, topology, scenario, problems);
  allotRouterIds(layout);
  borrowAddresses(layout, problems);
  allotSubnets(layout);
  const layoutMonitors = addMonitors(layout, scenario.monitors, scenario.defaults.link, problems);
  checkRouterIds(layout, problems);
  checkRouterSettings(layout, problems);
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
  const state = new PlanningState(layout, configurator, { routers, links }, seed);
  warnOfLikelyMistakes(layout, state.network, configurator, problems);
  warnOfUnworkable(layout, state.network, scenario.startTimeoutMs, problems);
  checkPeerExternals(layout, state.network, problems);
  const configs = routers.map(({ config }) => config);
  const monitors = layoutMonitors.map((each) => planMonitor(each, configs));
  return {
    routers,
    links,
    monitors,
    state,
    resolved: resolvedNetwork(
      layout,
      layoutMonitors,
      scenario.defaults,
      ospfWriterFor(configurator, scenario.events),
    ),
  };
}

export function planScenario(
  scenario: Scenario,
  raw: RawObject,
  name: string,
  plugins: Plugins,
  context: TopologyContext & TrustContext,
): { plan: Plan; resolved: RawObject; state: PlanningState } {
  const { problems, seed } = context;
  const { routers, links, monitors, state, resolved } = planNetwork(scenario, plugins.format, context);
  const standIn = newStandIn();
  const builds = planOwnBuilds(state.layout, context, standIn, problems);
  routers.forEach((router, index) => Object.assign(router, builds[index]));
  const timeline = new Timeline(state);
  scenario.events.forEach((event, index) => timeline.schedule(event, index, ['events', index], 0, problems));
  const actions = timeline.due(Infinity);
  const times = planTimes(scenario, { routers, links, actions, events: timeline.events }, problems);
  warnOfLastingMismatches(state.layout, { routers, links, actions }, problems);
  const misconfigurations = misconfigurationsOver({ routers, links, actions });
  warnOfMisconfigurations(state.layout, misconfigurations, problems);
  const flows = planTraffic(state.layout, scenario.traffic, { seed, routers, actions }, problems);
  const { runtime, description } = scenario;
  // A network that fights over its LSAs has no state of rest to skip to.
  const coldStart = misconfigurations.some(isStormAtStart) ? 'full' : scenario.coldStart;
  const plan: Plan = {
    name,
    seed,
    runtime,
    plugins: plugins.files.map(({ planned }) => planned),
    routers,
    links,
    monitors,
    traffic: flows.traffic,
    events: timeline.events,
    actions,
    ...times,
    coldStart,
    expectations: scenario.expect,
  };
  checkMeasurable(plan, problems);
  rememberFirstPeer(plan, state.layout, problems);
  return {
    state,
    plan,
    resolved: withoutSecrets(
      {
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
        expect: raw.expect ?? {},
        events: timeline.resolved,
        traffic: flows.resolved,
        ...withConfigPaths(resolved, builds, ({ path }) => path),
      },
      standIn,
    ),
  };
}
