import { BACKBONE } from '../../router-image/ospf/config.js';
import { AS_SCOPE } from '../../router-image/ospf/host.js';
import type { Piece } from './expected/topology.js';

/**
 * For each router, the pieces through which OSPF could join it to others: those that it is in, and the
 * pieces of the backbone that these touch. A piece is named by its area and its first router.
 */
export function joiningPieces(routers: number, pieces: readonly Piece[]): string[][] {
  const nameOf = (piece: Piece): string => `${piece.scope}/${piece.routers[0]}`;
  const backbones = new Map<number, string>();
  for (const piece of pieces.filter(({ scope }) => scope === BACKBONE)) {
    for (const router of piece.routers) backbones.set(router, nameOf(piece));
  }
  const piecesOf = Array.from({ length: routers }, (): string[] => []);
  for (const piece of pieces.filter(({ scope }) => scope !== AS_SCOPE)) {
    const names = new Set([nameOf(piece), ...piece.routers.flatMap((router) => backbones.get(router) ?? [])]);
    for (const router of piece.routers) piecesOf[router].push(...names);
  }
  return piecesOf;
}

/** Visits every ordered pair of two routers, saying whether they have one of the `joiningPieces` in common. */
export function forEachPair(
  piecesOf: readonly string[][],
  visit: (source: number, destination: number, joined: boolean) => void,
): void {
  const firstWith = new Map<string, number>();
  const firstAlike = piecesOf.map((own, router) => {
    if (!firstWith.has(own.join())) firstWith.set(own.join(), router);
    return firstWith.get(own.join()) ?? router;
  });
  const joined = new Uint8Array(piecesOf.length);
  piecesOf.forEach((own, destination) => {
    for (let source = 0; source < piecesOf.length; source++) {
      if (firstAlike[source] === source)
        joined[source] = Number(piecesOf[source].some((piece) => own.includes(piece)));
      if (source !== destination) visit(source, destination, joined[firstAlike[source]] === 1);
    }
  });
}
