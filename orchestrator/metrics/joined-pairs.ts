import { BACKBONE } from '../../router-image/ospf/config.js';
import { AS_SCOPE } from '../../router-image/ospf/host.js';
import type { Piece } from './expected/topology.js';

/**
 * For each router, the pieces through which OSPF could join it to others: those that it is in, and the
 * pieces of the backbone that these touch. A piece is named by its area and its first router.
 */
export function meetingPlaces(routers: number, pieces: readonly Piece[]): string[][] {
  const nameOf = (piece: Piece): string => `${piece.scope}/${piece.routers[0]}`;
  const backbones = new Map<number, string>();
  for (const piece of pieces.filter(({ scope }) => scope === BACKBONE)) {
    for (const router of piece.routers) backbones.set(router, nameOf(piece));
  }
  const places = Array.from({ length: routers }, (): string[] => []);
  for (const piece of pieces.filter(({ scope }) => scope !== AS_SCOPE)) {
    const names = new Set([nameOf(piece), ...piece.routers.flatMap((router) => backbones.get(router) ?? [])]);
    for (const router of piece.routers) places[router].push(...names);
  }
  return places;
}

/** Visits every ordered pair of two routers, saying whether they have a meeting place. */
export function forEachPair(
  places: readonly string[][],
  visit: (source: number, destination: number, joined: boolean) => void,
): void {
  const kinds = new Map<string, number>();
  const kindOf = places.map((own, router) => {
    if (!kinds.has(own.join())) kinds.set(own.join(), router);
    return kinds.get(own.join()) ?? router;
  });
  const joined = new Uint8Array(places.length);
  places.forEach((own, destination) => {
    for (let source = 0; source < places.length; source++) {
      if (kindOf[source] === source)
        joined[source] = Number(places[source].some((place) => own.includes(place)));
      if (source !== destination) visit(source, destination, joined[kindOf[source]] === 1);
    }
  });
}
