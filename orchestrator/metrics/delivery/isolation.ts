import type { DataPlane } from './data-plane.js';

/** How many routers are up, and not in the largest piece that working links and forwarding routers join. */
export function countIsolated({ forwarders, truth }: DataPlane): number {
  const { links } = truth.plan;
  const [met, crossed] = [new Uint8Array(forwarders.length), new Uint8Array(links.length)];
  let [up, largest] = [0, 0];
  for (const first of forwarders) {
    if (met[first.router] || !first.forwards) continue;
    met[first.router] = 1;
    const piece = [first];
    for (const { router, ports } of piece) {
      truth.linksOf[router].forEach((link, index) => {
        if (crossed[link] || !ports[index]) return;
        crossed[link] = 1;
        for (const end of links[link].ends) {
          const far = forwarders[end.router];
          if (met[end.router] || !far.forwards || !far.ports[end.interface]) continue;
          met[end.router] = 1;
          piece.push(far);
        }
      });
    }
    const size = piece.filter((each) => each.up).length;
    up += size;
    largest = Math.max(largest, size);
  }
  return up - largest;
}
