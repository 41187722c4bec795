import { formatAddress } from '../../../router-image/ospf/address.js';
import type { Episode, HeavyHitter } from './analysis.js';
import type { Change } from './changes.js';
import { NOBODY, SEVERAL } from './finding.js';
import type { AddressBook } from './address-book.js';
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
  /** The link's name, where the suspect is a pair of routers. */
  link: string | null;
  several: boolean;
  subjects: Map<string, number>;
  bursts: Burst[];
}

/** Changes of one suspect that follow each other closely. */
interface Burst {
  suspect: Suspect;
  fromMs: number;
  toMs: number;
  lsas: number;
}

const lsasIn = (bursts: Burst[]): number => bursts.reduce((sum, { lsas }) => sum + lsas, 0);

function append<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

/** Runs of bursts in which none starts more than `gapMs` after the end of those before it. */
function runsOf(bursts: Burst[], gapMs: number): Burst[][] {
  const runs: Burst[][] = [];
  let endMs = -Infinity;
  for (const burst of bursts.toSorted((a, b) => a.fromMs - b.fromMs)) {
    if (burst.fromMs - endMs > gapMs) runs.push([]);
    runs[runs.length - 1].push(burst);
    endMs = Math.max(endMs, burst.toMs);
  }
  return runs;
}

/** A router is at fault, and not its links, when its adjacencies with different neighbours change together. */
function pointsAtRouter(bursts: Burst[]): boolean {
  const byPair = new Map<string, Burst[]>();
  for (const burst of bursts) if (burst.suspect.link) append(byPair, burst.suspect.routers.join(), burst);
  const most = [...byPair.values()].reduce((lsas, pair) => Math.max(lsas, lsasIn(pair)), 0);
  const many = byPair.size > 1 || bursts.some(({ suspect }) => suspect.several);
  return many && most <= ONE_LINK_SHARE * lsasIn(bursts);
}

/** The router, if any, that takes the blame for each burst. */
function blameRouters(bursts: Burst[]): Map<Burst, number> {
  const byRouter = new Map<string, Burst[]>();
  for (const burst of bursts) {
    const { about, area, routers } = burst.suspect;
    if (about === 'topology') for (const router of routers) append(byRouter, `${router} ${area}`, burst);
  }
  const candidates = [...byRouter].flatMap(([key, own]) =>
    runsOf(own, TOGETHER_MS).map((run) => ({ router: parseInt(key), run, lsas: lsasIn(run) })),
  );
  const blamed = new Map<Burst, number>();
  for (const { router, run } of candidates.sort((a, b) => b.lsas - a.lsas)) {
    const open = run.filter((burst) => !blamed.has(burst));
    if (pointsAtRouter(open)) for (const burst of open) blamed.set(burst, router);
  }
  return blamed;
}

/** Ranks the causes of change. */
export class HeavyHitters {
  private readonly suspects = new Map<string, Suspect>();
  private last: Suspect | null = null;

  constructor(private readonly addressBook: AddressBook) {}

  add(change: Change): void {
    const suspect = this.repeats(change) ?? (this.last = this.suspectOf(change));
    const { subjects, bursts } = suspect;
    for (const { subject } of change.findings) subjects.set(subject, (subjects.get(subject) ?? 0) + 1);
    for (let least = 1; subjects.size > MOST_SUBJECTS; least *= 2) {
      const rare = [...subjects].filter(([, changes]) => changes <= least);
      if (rare.length >= MOST_SUBJECTS / 2) for (const [subject] of rare) subjects.delete(subject);
    }
    const last = bursts.at(-1);
    if (
      last &&
      change.atMs >= last.fromMs &&
      change.atMs - last.toMs <= (change.about === 'topology' ? TOGETHER_MS : EPISODE_GAP_MS)
    ) {
      last.toMs = Math.max(last.toMs, change.atMs);
      last.lsas++;
    } else {
      bursts.push({ suspect, fromMs: change.atMs, toMs: change.atMs, lsas: 1 });
    }
  }

  /** An ID that two routers share takes the blame for all changes to its links. */
  ranking(startMs: number, sharedIds: ReadonlySet<number>): HeavyHitter[] {
    const bursts = [...this.suspects.values()].flatMap((suspect) => suspect.bursts);
    const blamed = blameRouters(bursts);
    for (const burst of bursts) {
      const shared =
        burst.suspect.about === 'topology'
          ? burst.suspect.routers.find((id) => sharedIds.has(id))
          : undefined;
      if (shared !== undefined) blamed.set(burst, shared);
    }
    const groups = new Map<string, Burst[]>();
    const totals = new Map<number | null, number>();
    const poolOf = ({ about, area }: Suspect): number | null => (about === 'externals' ? null : area);
    for (const burst of bursts) {
      const { about, area, link, routers } = burst.suspect;
      append(groups, `${about} ${area} ${blamed.get(burst) ?? link ?? routers[0]}`, burst);
      totals.set(poolOf(burst.suspect), (totals.get(poolOf(burst.suspect)) ?? 0) + burst.lsas);
    }
    return [...groups.values()]
      .map((group) => ({ group, lsas: lsasIn(group) }))
      .sort((a, b) => b.lsas - a.lsas)
      .slice(0, HITTERS_SHOWN)
      .map(({ group, lsas }) => {
        const { suspect } = group[0];
        return {
          ...this.identify(suspect, sharedIds, blamed.get(group[0])),
          scope: suspect.about === 'externals' ? 'external' : 'internal',
          area: formatAddress(suspect.area),
          lsas,
          share: lsas / (totals.get(poolOf(suspect)) ?? lsas),
          subjects: subjectsOf(group),
          episodes: runsOf(group, EPISODE_GAP_MS).map((run) => episodeOf(run, startMs)),
        };
      });
  }

  private identify(
    suspect: Suspect,
    sharedIds: ReadonlySet<number>,
    blamed?: number,
  ): Pick<HeavyHitter, 'kind' | 'name' | 'routers'> {
    const { about, link } = suspect;
    if (link && blamed === undefined)
      return { kind: 'link', name: link, routers: suspect.routers.map(formatAddress) };
    const router = blamed ?? suspect.routers[0];
    const kind = about === 'topology' ? 'router' : about;
    const who = sharedIds.has(router) ? `two routers with the ID ${formatAddress(router)}` : null;
    const name =
      about === 'topology'
        ? (who ?? `router ${this.addressBook.nameOf(router)}`)
        : `${about} from ${who ?? this.addressBook.nameOf(router)}`;
    return { kind, name, routers: [formatAddress(router)] };
  }

  /** The last suspect, if this change has the same. Routes change in runs from one router, so this saves a search. */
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
        bursts: [],
      };
      this.suspects.set(key, suspect);
    }
    return suspect;
  }
}

function subjectsOf(bursts: Burst[]): HeavyHitter['subjects'] {
  const bySuspect = new Map<Suspect, Burst[]>();
  for (const burst of bursts) append(bySuspect, burst.suspect, burst);
  const totals = new Map<string, number>();
  for (const [suspect, own] of bySuspect) {
    // A pair has one subject, and only some of its bursts may be here.
    const counts = suspect.link ? new Map([[suspect.link, lsasIn(own)]]) : suspect.subjects;
    for (const [subject, changes] of counts) totals.set(subject, (totals.get(subject) ?? 0) + changes);
  }
  return [...totals]
    .sort((a, b) => b[1] - a[1])
    .slice(0, SUBJECTS_SHOWN)
    .map(([subject, changes]) => ({ subject, changes }));
}

function episodeOf(run: Burst[], startMs: number): Episode {
  const toMs = run.reduce((latest, burst) => Math.max(latest, burst.toMs), 0);
  return {
    fromSeconds: secondsSince(startMs, run[0].fromMs),
    toSeconds: secondsSince(startMs, toMs),
    lsas: lsasIn(run),
  };
}
