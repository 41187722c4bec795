/** The course of each link on a map: straight where it can be, and otherwise beside what is in its way. */

import type { Edge, Point } from './layout.js';

/** Lanes to each side of the straight line. The first is above it, since names are below. */
const LANES = 4;
/** Beyond this many pairs of a link and a router, only parallel links are moved aside. */
const MOST_PAIRS = 2e7;

interface Stretch {
  /** The distance of its line from the origin, and its ends along that line. */
  across: number;
  from: number;
  to: number;
}

const tenth = (value: number): number => Math.round(10 * value) / 10;

/** A link that is moved aside leaves each end at 45 degrees, or more steeply if it is short. */
const leadOf = (offset: number, length: number): number => Math.min(Math.abs(offset), length / 3);

/** The distance from a point, given in the link's own coordinates, to the link. */
function distanceTo({ x, y }: Point, offset: number, length: number): number {
  const lead = leadOf(offset, length);
  const along = Math.min(x, length - x);
  if (along >= lead) return Math.abs(y - offset);
  const share = Math.min(Math.max((along * lead + y * offset) / (lead * lead + offset * offset || 1), 0), 1);
  return Math.hypot(along - share * lead, y - share * offset);
}

/** SVG path data for each edge. It ends at the rim of each of its points, which have that `radius`. */
export function linkPaths(
  points: readonly Point[],
  edges: readonly Edge[],
  radius: (point: number) => number,
): string[] {
  const clearance = 1.15 * radius(0) + 1.5;
  const gap = Math.max(0.4 * radius(0), 1.5);
  const offsetOf = (turn: number): number =>
    turn && (turn % 2 ? -1 : 1) * (clearance + 0.5 + (Math.ceil(turn / 2) - 1) * gap);
  const obstacles = points.length * edges.length <= MOST_PAIRS ? points : [];
  /** By direction, in whole degrees. */
  const taken = new Map<number, Stretch[]>();
  const lengthOf = ([a, b]: Edge): number =>
    Math.hypot(points[b].x - points[a].x, points[b].y - points[a].y) || 1;
  const paths = new Array<string>(edges.length);

  // Short links keep the straight line.
  for (const [index, edge] of [...edges.entries()].sort(([, a], [, b]) => lengthOf(a) - lengthOf(b))) {
    const [first, last] = edge.toSorted(
      (a, b) => Math.round(points[a].x - points[b].x) || points[a].y - points[b].y,
    );
    const [a, b, length] = [points[first], points[last], lengthOf(edge)];
    const [cos, sin] = [(b.x - a.x) / length, (b.y - a.y) / length];
    const near: Point[] = [];
    obstacles.forEach(({ x, y }, point) => {
      const across = (y - a.y) * cos - (x - a.x) * sin;
      if (Math.abs(across) > 2 * clearance + LANES * gap || point === first || point === last) return;
      const along = (x - a.x) * cos + (y - a.y) * sin;
      if (along > 0 && along < length) near.push({ x: along, y: across });
    });
    const direction = Math.round((180 * Math.atan2(sin, cos)) / Math.PI);
    const alike = taken.get(direction) ?? [];
    taken.set(direction, alike);
    const start = a.x * cos + a.y * sin;
    const stretchOf = (offset: number): Stretch => ({
      across: a.y * cos - a.x * sin + offset,
      from: start + clearance,
      to: start + length - clearance,
    });
    const covers = (offset: number): boolean => {
      const { across, from, to } = stretchOf(offset);
      return alike.some(
        (other) =>
          Math.abs(other.across - across) < 0.9 * gap &&
          other.from <= Math.max(from, to) &&
          Math.min(from, to) <= other.to,
      );
    };
    const free = Array.from({ length: 2 * LANES + 1 }, (_, turn) => offsetOf(turn)).filter(
      (each) => !covers(each),
    );
    let offset =
      free.find((each) => near.every((point) => distanceTo(point, each, length) >= clearance)) ?? free.at(0);
    for (let turn = 2 * LANES + 1; offset === undefined; turn++)
      if (!covers(offsetOf(turn))) offset = offsetOf(turn);
    const stretch = stretchOf(offset);
    alike.push({
      ...stretch,
      from: Math.min(stretch.from, stretch.to),
      to: Math.max(stretch.from, stretch.to),
    });

    const at = (along: number, across: number): string =>
      `${tenth(a.x + along * cos - across * sin)},${tenth(a.y + along * sin + across * cos)}`;
    const lead = leadOf(offset, length);
    const slope = Math.atan2(offset, lead);
    const [from, to] = [first, last].map((point) => Math.min(radius(point), length / 2));
    const bends = offset === 0 ? '' : `${at(lead, offset)} ${at(length - lead, offset)} `;
    paths[index] =
      `M${at(from * Math.cos(slope), from * Math.sin(slope))}L${bends}${at(length - to * Math.cos(slope), to * Math.sin(slope))}`;
  }
  return paths;
}
