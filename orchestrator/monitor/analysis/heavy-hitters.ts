import { formatAddress } from '../../../router-image/ospf/address.js';
import type { Episode, HeavyHitter } from './analysis.js';
import type { Change } from './changes.js';
import { NOBODY, SEVERAL } from './finding.js';
import type { Gazetteer } from './gazetteer.js';
import { secondsSince } from './series.js';

/** A silence this long ends an episode. */
const EPISODE_GAP_MS = 600_000;
/** Changes this close may have one cause: longer than the usual dead interval. */
const TOGETHER_MS = 60_000;
/** A router is not blamed where more than this share of the changes concerns one of its neighbours. */
const ONE_LINK_SHARE = 2 / 3;
const MOST_SUBJECTS = 20_000;
const SUBJECTS_SHOWN = 10;
const HITTERS_SHOWN = 50;

/** The changes that point at the same router, or the same pair. */
interface Suspect {
  about: Change['about'];
  area: number;
  routers: number[];
  /** Of a pair. */
  link: string | null;
  several: boolean;
  subjects: Map<string, number>;
  spells: Spell[];
}

interface Spell {
  suspect: Suspect;
  fromMs: number;
  toMs: number;
  lsas: number;
}

const lsasIn = (spells: Spell[]): number => spells.reduce((sum, { lsas }) => sum + lsas, 0);

function append<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

/** Runs of spells in which none starts more than `gapMs` after the end of those before it. */
function runsOf(spells: Spell[], gapMs: number): Spell[][] {
  const runs: Spell[][] = [];
  let endMs = -Infinity;
  for (const spell of spells.toSorted((a, b) => a.fromMs - b.fromMs)) {
    if (spell.fromMs - endMs > gapMs) runs.push([]);
    runs[runs.length - 1].push(spell);
    endMs = Math.max(endMs, spell.toMs);
  }
  return runs;
}

/** A router is at fault, and not its links, when its adjacencies with different neighbours change together. */
function pointsAtRouter(spells: Spell[]): boolean {
  const byPair = new Map<string, Spell[]>();
  for (const spell of spells) if (spell.suspect.link) append(byPair, spell.suspect.routers.join(), spell);
  const most = [...byPair.values()].reduce((lsas, pair) => Math.max(lsas, lsasIn(pair)), 0);
  const many = byPair.size > 1 || spells.some(({ suspect }) => suspect.several);
  return many && most <= ONE_LINK_SHARE * lsasIn(spells);
}

/** The router, if any, that takes the blame for each spell. */
function blameRouters(spells: Spell[]): Map<Spell, number> {
  const byRouter = new Map<string, Spell[]>();
  for (const spell of spells) {
    const { about, area, routers } = spell.suspect;
    if (about === 'topology') for (const router of routers) append(byRouter, `${router} ${area}`, spell);
  }
  const candidates = [...byRouter].flatMap(([key, own]) =>
    runsOf(own, TOGETHER_MS).map((run) => ({ router: parseInt(key), run, lsas: lsasIn(run) })),
  );
  const blamed = new Map<Spell, number>();
  for (const { router, run } of candidates.sort((a, b) => b.lsas - a.lsas)) {
    const open = run.filter((spell) => !blamed.has(spell));
    if (pointsAtRouter(open)) for (const spell of open) blamed.set(spell, router);
  }
  return blamed;
}

/** Ranks the causes of change. */
export class HeavyHitters {
  private readonly suspects = new Map<string, Suspect>();
  private last: Suspect | null = null;

  constructor(private readonly places: Gazetteer) {}

  add(change: Change): void {
    const suspect = this.repeats(change) ?? (this.last = this.suspectOf(change));
    const { subjects, spells } = suspect;
    for (const { subject } of change.findings) subjects.set(subject, (subjects.get(subject) ?? 0) + 1);
    for (let least = 1; subjects.size > MOST_SUBJECTS; least *= 2) {
      const rare = [...subjects].filter(([, changes]) => changes <= least);
      if (rare.length >= MOST_SUBJECTS / 2) for (const [subject] of rare) subjects.delete(subject);
    }
    const last = spells.at(-1);
    if (
      last &&
      change.atMs >= last.fromMs &&
      change.atMs - last.toMs <= (change.about === 'topology' ? TOGETHER_MS : EPISODE_GAP_MS)
    ) {
      last.toMs = Math.max(last.toMs, change.atMs);
      last.lsas++;
    } else {
      spells.push({ suspect, fromMs: change.atMs, toMs: change.atMs, lsas: 1 });
    }
  }

  ranking(startMs: number): HeavyHitter[] {
    const spells = [...this.suspects.values()].flatMap((suspect) => suspect.spells);
    const blamed = blameRouters(spells);
    const groups = new Map<string, Spell[]>();
    const totals = new Map<number | null, number>();
    const poolOf = ({ about, area }: Suspect): number | null => (about === 'externals' ? null : area);
    for (const spell of spells) {
      const { about, area, link, routers } = spell.suspect;
      append(groups, `${about} ${area} ${blamed.get(spell) ?? link ?? routers[0]}`, spell);
      totals.set(poolOf(spell.suspect), (totals.get(poolOf(spell.suspect)) ?? 0) + spell.lsas);
    }
    return [...groups.values()]
      .map((group) => ({ group, lsas: lsasIn(group) }))
      .sort((a, b) => b.lsas - a.lsas)
      .slice(0, HITTERS_SHOWN)
      .map(({ group, lsas }) => {
        const { suspect } = group[0];
        return {
          ...this.identify(suspect, blamed.get(group[0])),
          scope: suspect.about === 'externals' ? 'external' : 'internal',
          area: formatAddress(suspect.area),
          lsas,
          share: lsas / (totals.get(poolOf(suspect)) ?? lsas),
          subjects: subjectsOf(group),
          episodes: runsOf(group, EPISODE_GAP_MS).map((run) => episodeOf(run, startMs)),
        };
      });
  }

  private identify(suspect: Suspect, blamed?: number): Pick<HeavyHitter, 'kind' | 'name' | 'routers'> {
    const { about, link } = suspect;
    if (link && blamed === undefined)
      return { kind: 'link', name: link, routers: suspect.routers.map(formatAddress) };
    const router = blamed ?? suspect.routers[0];
    const kind = about === 'topology' ? 'router' : about;
    const name = `${about === 'topology' ? 'router' : `${about} from`} ${this.places.nameOf(router)}`;
    return { kind, name, routers: [formatAddress(router)] };
  }

  /** Routes change in runs from one router, and need no search each. */
  private repeats({ about, area, router }: Change): Suspect | null {
    const { last } = this;
    return about !== 'topology' && last?.about === about && last.area === area && last.routers[0] === router
      ? last
      : null;
  }

  private suspectOf({ about, area, router, findings }: Change): Suspect {
    const partners = findings.filter(({ partner }) => partner !== NOBODY);
    const several = partners.some(({ partner }) => partner === SEVERAL || partner !== partners[0].partner);
    const pair = several ? undefined : partners.at(0);
    const routers = pair ? [router, pair.partner].sort((a, b) => a - b) : [router];
    const key = `${about} ${area} ${routers.join()} ${pair?.subject ?? several}`;
    let suspect = this.suspects.get(key);
    if (!suspect) {
      suspect = {
        about,
        area,
        routers,
        link: pair?.subject ?? null,
        several,
        subjects: new Map(),
        spells: [],
      };
      this.suspects.set(key, suspect);
    }
    return suspect;
  }
}

function subjectsOf(spells: Spell[]): HeavyHitter['subjects'] {
  const bySuspect = new Map<Suspect, Spell[]>();
  for (const spell of spells) append(bySuspect, spell.suspect, spell);
  const totals = new Map<string, number>();
  for (const [suspect, own] of bySuspect) {
    // A pair has one subject, and only some of its spells may be here.
    const counts = suspect.link ? new Map([[suspect.link, lsasIn(own)]]) : suspect.subjects;
    for (const [subject, changes] of counts) totals.set(subject, (totals.get(subject) ?? 0) + changes);
  }
  return [...totals]
    .sort((a, b) => b[1] - a[1])
    .slice(0, SUBJECTS_SHOWN)
    .map(([subject, changes]) => ({ subject, changes }));
}

function episodeOf(run: Spell[], startMs: number): Episode {
  const toMs = run.reduce((latest, spell) => Math.max(latest, spell.toMs), 0);
  return {
    fromSeconds: secondsSince(startMs, run[0].fromMs),
    toSeconds: secondsSince(startMs, toMs),
    lsas: lsasIn(run),
  };
}
