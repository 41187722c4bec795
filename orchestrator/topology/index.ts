/** The three forms of `topology`, and the way from each to the explicit one. */

import { conditional, having, tagged } from '../schema/fields/composites.js';
import { explicitTopology, type ExplicitTopology } from '../format/explicit-topology.js';
import type { Problems } from '../schema/problems.js';
import { Random } from '../model/random.js';
import { didYouMean } from '../schema/wording.js';
import { childOf, isRawObject, type RawObject } from '../schema/raw.js';
import { GENERATORS } from './generators/index.js';
import { readTopologyFile, topologyFile } from './topology-file.js';

export interface TopologyContext {
  seed: number;
  /** Where a relative file is found from. */
  folder: string;
  problems: Problems;
}

const generated = tagged('generate', Object.fromEntries(GENERATORS.map(({ name, field }) => [name, field])));

const FORMS = 'an object with "generate", "file", or a list of "routers"';

function unknownForm(raw: unknown): true | string {
  if (!isRawObject(raw)) return true;
  const slips = Object.keys(raw).map((key) =>
    key === 'routers' ? '' : didYouMean(key, ['generate', 'file', 'routers']),
  );
  const hint =
    slips.find(Boolean) ??
    (childOf(raw, 'routers') === undefined
      ? ''
      : ' A count of routers goes with "generate", such as "ring".');
  return `this takes ${FORMS}.${hint}`;
}

export const anyTopology = conditional<(context: TopologyContext) => ExplicitTopology>(
  [
    {
      name: 'generated',
      when: having('generate'),
      fits: (raw) => 'generate' in raw,
      field: generated.map(
        (generate) =>
          ({ seed }) =>
            generate(new Random(seed, 'topology')),
      ),
    },
    {
      name: 'file',
      when: having('file'),
      fits: (raw) => 'file' in raw,
      field: topologyFile.map(
        (options) =>
          ({ folder, problems }) =>
            readTopologyFile(options, folder, problems),
      ),
    },
    {
      name: 'explicit',
      when: having('routers', { type: 'array' }),
      fits: () => true,
      field: explicitTopology.map((topology) => () => topology),
    },
  ],
  { check: unknownForm },
  FORMS,
);

export function expandTopology(raw: RawObject, context: TopologyContext): ExplicitTopology {
  return anyTopology.read(raw)(context);
}
