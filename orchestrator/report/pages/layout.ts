/** Where the routers and LANs of a topology are drawn. The same topology always gets the same picture. */

import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';

const MOST_PIVOTS = 24;
const EDGE_LENGTH = 30;

export interface Point {
  x: number;
  y: number;
}

export type Edge = readonly [number, number];

function hopsFrom(start: number, neighbours: readonly number[][]): number[] {
  const hops = neighbours.map(() => -1);
  const queue = [start];
  hops[start] = 0;
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[node] + 1;
      queue.push(next);
    }
  }
  const apart = hops[queue[queue.length - 1]] + 2;
  return hops.map((count) => (count < 0 ? apart : count));
}

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, each, index) => sum + each * b[index], 0);

/** Multidimensional scaling by hop counts from a few far-apart pivots. Forces alone would leave a ring or a grid tangled. */
function placedByHops(count: number, edges: readonly Edge[]): Point[] {
  const neighbours = Array.from({ length: count }, (): number[] => []);
  for (const [a, b] of edges) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const squares: number[][] = [];
  let nearest = neighbours.map(() => Infinity);
  while (squares.length < Math.min(MOST_PIVOTS, count)) {
    const hops = hopsFrom(nearest.indexOf(nearest.reduce((a, b) => Math.max(a, b))), neighbours);
    nearest = nearest.map((least, node) => Math.min(least, hops[node]));
    const mean = dot(hops, hops) / count;
    squares.push(hops.map((each) => each * each - mean));
  }
  const means = neighbours.map(
    (_, node) => squares.reduce((sum, column) => sum + column[node], 0) / squares.length,
  );
  const columns = squares.map((column) => column.map((each, node) => each - means[node]));
  const products = columns.map((a) => columns.map((b) => dot(a, b)));
  const axes: number[][] = [];
  for (const phase of [1, 2]) {
    let axis = columns.map((_, index) => Math.sin(phase * (index + 1)));
    for (let round = 0; round < 60; round++) {
      axis = products.map((row) => dot(row, axis));
      for (const other of axes) {
        const shared = dot(axis, other);
        axis = axis.map((each, index) => each - shared * other[index]);
      }
      const length = Math.hypot(...axis) || 1;
      axis = axis.map((each) => each / length);
    }
    axes.push(axis);
  }
  const points = neighbours.map((_, node) => {
    const [x, y] = axes.map((axis) =>
      dot(
        axis,
        columns.map((column) => column[node]),
      ),
    );
    return { x, y };
  });
  const lengths = edges.map(([a, b]) => Math.hypot(points[a].x - points[b].x, points[a].y - points[b].y));
  const scale = (EDGE_LENGTH * edges.length) / lengths.reduce((a, b) => a + b, 0);
  return points.map(({ x, y }) => (Number.isFinite(scale) ? { x: x * scale, y: y * scale } : { x, y }));
}

function relaxed(count: number, edges: readonly Edge[]): Point[] {
  const points = placedByHops(count, edges);
  const ticks = count > 2000 ? 20 : count > 300 ? 60 : 200;
  forceSimulation(points)
    .stop()
    .alphaDecay(1 - 0.01 ** (1 / ticks))
    .force('links', forceLink(edges.map(([source, target]) => ({ source, target }))).distance(EDGE_LENGTH))
    .force(
      'apart',
      forceManyBody()
        .strength(-60)
        .theta(1.2)
        .distanceMax(20 * EDGE_LENGTH),
    )
    .tick(ticks);
  return points;
}

/** Fills the width unless that would make it taller than `height`. Each axis may be scaled up to `stretch` times as much as the other. */
function fitted(points: readonly Point[], width: number, height: number, stretch: number): Point[] {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)].map((all) =>
    all.sort((a, b) => a - b),
  );
  const [spanX, spanY] = [xs, ys].map((all) => all[all.length - 1] - all[0]);
  const [fitX, fitY] = [width / (spanX || 1e-9), height / (spanY || 1e-9)];
  const [scaleX, scaleY] = [Math.min(fitX, stretch * fitY), Math.min(fitY, stretch * fitX)];
  return points.map(({ x, y }) => ({
    x: (width - spanX * scaleX) / 2 + (x - xs[0]) * scaleX,
    y: (y - ys[0]) * scaleY,
  }));
}

/** `places` if it is whole, and otherwise places that follow from the links. Both have y upward. */
export function wholePlaces(places: readonly (Point | null)[], edges: readonly Edge[]): Point[] {
  const given = places.flatMap((place) => place ?? []);
  return given.length === places.length
    ? given
    : relaxed(places.length, edges).map(({ x, y }) => ({ x, y: -y }));
}

/** The points have y downward from 0, and keep `radius` clear. */
export function layOut(
  places: readonly (Point | null)[],
  edges: readonly Edge[],
  frame: { width: number; height: number; radius: number },
): Point[] {
  const anchors = fitted(
    wholePlaces(places, edges).map(({ x, y }) => ({ x, y: -y })),
    frame.width,
    frame.height,
    places.length > 12 ? 1.5 : 1,
  );
  const points = anchors.map((anchor) => ({ ...anchor }));
  forceSimulation(points)
    .stop()
    .force(
      'x',
      forceX((_, index) => anchors[index].x),
    )
    .force(
      'y',
      forceY((_, index) => anchors[index].y),
    )
    .force('clear', forceCollide(frame.radius))
    .tick(places.length > 2000 ? 10 : 40);
  const top = points.reduce((least, { y }) => Math.min(least, y), Infinity);
  return points.map(({ x, y }) => ({ x, y: y - top }));
}
