import { selection } from '../format/selection.js';
import type { Problems } from '../schema/problems.js';
import { Random } from '../model/random.js';
import type { RawObject } from '../schema/raw.js';
import type { Layout } from './layout.js';
import { selectEnds, selectRouters } from './select.js';

/** Applies the overrides in their order, so that later ones win. */
export function applyOverrides(
  layout: Layout,
  overrides: RawObject[],
  seed: number,
  problems: Problems,
): void {
  overrides.forEach((override, index) => {
    const { routers, links, from, ...settings } = override;
    const path = ['overrides', index];
    const choosing = {
      path: [...path, routers ? 'routers' : 'links'],
      random: new Random(seed, `override ${index}`),
    };
    problems.attempt(() => {
      const chosen = routers
        ? selectRouters(layout, selection.read(routers), choosing)
        : selectEnds(layout, selection.read(links), from as string | undefined, choosing).ends;
      layout.spend(
        chosen.reduce((sum, { layers }) => sum + 5 * layers.length, 0),
        path,
      );
      const layer = { path, settings };
      for (const each of chosen) each.add(layer);
    });
  });
}
