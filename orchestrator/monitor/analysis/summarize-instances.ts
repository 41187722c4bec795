import { listed } from '../../schema/wording.js';
import type { Analysis, InstanceAnalysis, OfInstance } from './analysis.js';
import type { Instances } from './instances.js';
import { BUSIEST_KEPT } from './lsa-traffic.js';
import { CHANGES_KEPT } from './totals.js';
import { summarize } from './summarize.js';
import type { InputFacts } from './summarize.js';

/** Adds up counts of one shape, number by number. */
function sumOf<Counts>(all: Counts[]): Counts {
  if (typeof all[0] === 'number') return (all as number[]).reduce((sum, count) => sum + count) as Counts;
  const keys = Object.keys(all[0] as object) as (keyof Counts)[];
  return Object.fromEntries(keys.map((key) => [key, sumOf(all.map((each) => each[key]))])) as Counts;
}

/** The vantage points at which an instance was seen. */
export function placesOf({ vantages }: Pick<InstanceAnalysis, 'vantages'>): string {
  const carrying = vantages.filter(({ lsas }) => lsas.total > 0);
  return listed([...new Set((carrying.length > 0 ? carrying : vantages).map(({ vantage }) => vantage))], 4);
}

export function summarizeInstances(found: Instances, inputFacts: InputFacts): Analysis {
  found.flush();
  if (found.all.length === 1) return summarize(found.all[0].aggregator, inputFacts);
  const instances = found.all.map(({ aggregator }, index): InstanceAnalysis => {
    const whole = summarize(aggregator, { sources: [], baselines: inputFacts.baselines });
    const { start, seconds, packets, lsas, binSeconds, areas, routers, busiestLsas, refresh } = whole;
    const { changes, misconfigurations, vantages, topology, warnings } = whole;
    return {
      instance: index + 1,
      ...{ start, seconds, packets, lsas, binSeconds, areas, routers, busiestLsas, refresh },
      ...{ changes, misconfigurations, vantages, topology, warnings },
    };
  });
  const gathered = <Item extends OfInstance>(itemsOf: (each: InstanceAnalysis) => Item[]): Item[] =>
    instances.flatMap((each) => itemsOf(each).map((item) => ({ instance: each.instance, ...item })));
  const [{ start, seconds, binSeconds, refresh, topology }] = instances;
  return {
    version: 1,
    sources: inputFacts.sources,
    start,
    seconds,
    frames: inputFacts.frames ?? null,
    skippedFrames: inputFacts.skippedFrames ?? [],
    packets: sumOf(instances.map(({ packets }) => packets)),
    lsas: sumOf(instances.map(({ lsas }) => lsas)),
    binSeconds,
    areas: gathered(({ areas }) => areas),
    routers: gathered(({ routers }) => routers),
    busiestLsas: gathered((each) => each.busiestLsas)
      .sort((a, b) => b.bytes - a.bytes)
      .slice(0, BUSIEST_KEPT),
    refresh: {
      predictions: gathered((each) => each.refresh.predictions),
      spectra: gathered((each) => each.refresh.spectra),
      synchronization: refresh.synchronization,
    },
    changes: {
      total: sumOf(instances.map(({ changes }) => changes.total)),
      latest: gathered(({ changes }) => changes.latest)
        .sort((a, b) => a.atSeconds - b.atSeconds)
        .slice(-CHANGES_KEPT),
      heavyHitters: gathered(({ changes }) => changes.heavyHitters).sort((a, b) => b.lsas - a.lsas),
      storms: gathered(({ changes }) => changes.storms).sort((a, b) => a.fromSeconds - b.fromSeconds),
    },
    misconfigurations: gathered(({ misconfigurations }) => misconfigurations),
    vantages: gathered(({ vantages }) => vantages),
    topology,
    warnings: [
      ...(inputFacts.warnings ?? []),
      `There are ${instances.length} instances of OSPF here, which flood different LSAs. Each is analysed by itself.`,
      ...instances.flatMap(({ instance, warnings }) =>
        warnings.map((text) => `Instance ${instance}: ${text}`),
      ),
    ],
    instances,
  };
}
