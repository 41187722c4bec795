/** The search for the fewest changes that pass, and for the fewest routers or links to make them on. */

import type { Graph } from '../graph.js';
import { routersInEvents } from '../shrink/network-edits.js';
import { clash } from './changes.js';
import type { Change } from './changes.js';
import type { Given, Judge, Verdict } from './judge.js';
import type { Setting } from './settings.js';

export const MOST_CHANGES = 4;
/** How many of the combinations that came nearest are added to. */
const KEPT_NEAREST = 3;
/** Up to this many routers or links, each is tried without. */
const MOST_TRIED_SINGLY = 10;

const nearestFirst = (verdicts: readonly Verdict[]): Verdict[] =>
  verdicts.toSorted((a, b) => b.progress - a.progress);

/** For each setting, the mildest value that passes alone, or else the one that comes nearest. */
async function singles(judge: Judge, settings: readonly Setting[]): Promise<Verdict[]> {
  const best = new Map<Setting, Verdict>();
  for (let step = 0; ; step++) {
    const open = settings.filter((setting) => step < setting.values.length && !best.get(setting)?.passed);
    const isSpent = judge.runsLeft <= 0 && [...best.values()].some(({ passed }) => passed);
    if (open.length === 0 || isSpent) return [...best.values()];
    const candidates = open.map((setting) => [{ setting, step }]);
    for (const verdict of await judge.verdicts('advise', candidates)) {
      const [{ setting }] = verdict.changes;
      if (verdict.progress >= (best.get(setting)?.progress ?? 0)) best.set(setting, verdict);
    }
  }
}

/** The first of the candidates that passes, while the budget lasts. */
async function firstPassing(judge: Judge, stage: string, candidates: Change[][]): Promise<Change[] | null> {
  for (const changes of candidates) {
    if (judge.runsLeft <= 0) break;
    if ((await judge.verdicts(stage, [changes]))[0].passed) return changes;
  }
  return null;
}

/** Without each change that is not needed, and with the others as mild as will do. */
export async function relaxed(judge: Judge, found: Change[]): Promise<Change[]> {
  let changes = found;
  for (const change of found.length > 1 ? found : []) {
    const others = changes.filter((each) => each !== change);
    const milder = Array.from({ length: change.step }, (_, step) =>
      changes.map((each) => (each === change ? { ...change, step } : each)),
    );
    changes =
      (await firstPassing(judge, 'advise', [...(others.length > 0 ? [others] : []), ...milder])) ?? changes;
  }
  return changes;
}

/** Every setting alone; then the nearest misses with each other setting added, and so on. `reached` is told each size. */
export async function fewestChanges(
  judge: Judge,
  settings: readonly Setting[],
  reached: (atOnce: number) => void,
): Promise<Change[][]> {
  reached(1);
  const alone = nearestFirst(await singles(judge, settings));
  const seen = new Set<string>();
  const isNew = (changes: Change[]): boolean => {
    const key = judge.setsOf(changes).sort().join();
    return seen.size < seen.add(key).size;
  };
  for (let [size, level] = [1, alone]; ; size++) {
    const passing = level.filter(({ passed }) => passed).map(({ changes }) => changes);
    if (passing.length > 0 || size === MOST_CHANGES) return passing;
    const larger: Verdict[] = [];
    for (const { changes } of level.slice(0, size === 1 ? KEPT_NEAREST : 1)) {
      const others = alone.filter(
        ({ changes: [other] }) => !changes.some(({ setting }) => clash(setting, other.setting)),
      );
      const candidates = others.map((other) => [...changes, ...other.changes]).filter(isNew);
      larger.push(...(await judge.verdicts('advise', candidates)));
      reached(size + 1);
      if (larger.some(({ passed }) => passed)) break;
    }
    level = nearestFirst(larger);
  }
}

/** Sets of routers that a change may be enough on, smallest first: those that events act on, and those pressed hardest. */
function suspects(graph: Graph, givens: readonly Given[]): number[][] {
  const names = graph.parts.slice(0, graph.routers).map(({ name }) => name);
  const strain = names.map((_, router) =>
    givens.reduce(
      (sum, { outcome: { strain: each } }) =>
        sum + (each ? each.adjacencyLosses[router] + each.silence[router] + each.queue[router] : 0),
      0,
    ),
  );
  const ranked = [...names.keys()].sort((a, b) => strain[b] - strain[a]);
  const named = new Set(givens.flatMap(({ subject }) => [...routersInEvents(subject.scenario)]));
  const around = graph.neighbors[ranked[0]].flatMap((link) => graph.neighbors[link]);
  const sizes = Array.from({ length: Math.ceil(Math.log2(names.length)) }, (_, power) => 2 ** power);
  return [
    [...names.keys()].filter((router) => named.has(names[router])),
    [...new Set(around)],
    ...sizes.map((size) => ranked.slice(0, size)),
  ];
}

/** Each change on as few routers or links as were found to do. */
export async function narrowed(judge: Judge, graph: Graph, found: Change[]): Promise<Change[]> {
  const routers = suspects(graph, judge.givens);
  const linksOf = (among: number[], all: 'every' | 'some'): number[] =>
    [...new Set(among.flatMap((router) => graph.neighbors[router]))].filter((link) =>
      graph.neighbors[link][all]((router) => among.includes(router)),
    );
  const links = [linksOf(routers[0], 'every'), ...routers.map((among) => linksOf(among, 'some'))];
  let changes = found;
  for (const [index, change] of found.entries()) {
    const on = (only: string[]): Change[] => changes.with(index, { ...change, only });
    const total = change.setting.ofLinks ? graph.parts.length - graph.routers : graph.routers;
    const choices = (change.setting.ofLinks ? links : routers)
      .filter(({ length }) => length > 0 && length < total)
      .sort((a, b) => a.length - b.length)
      .map((vertices) => vertices.toSorted((a, b) => a - b).map((vertex) => graph.parts[vertex].name));
    changes = (await firstPassing(judge, 'narrow', choices.map(on))) ?? changes;
    const { only = [] } = changes[index];
    for (const name of only.length <= MOST_TRIED_SINGLY ? only : []) {
      const fewer = changes[index].only?.filter((each) => each !== name) ?? [];
      if (fewer.length > 0) changes = (await firstPassing(judge, 'narrow', [on(fewer)])) ?? changes;
    }
  }
  return changes;
}
