import { backboneAreas } from './backbone-areas.js';
import { barabasiAlbert } from './barabasi-albert.js';
import { clos } from './clos.js';
import { enterprise } from './enterprise.js';
import { fullMesh } from './full-mesh.js';
import { grid } from './grid.js';
import { hubAndSpoke } from './hub-and-spoke.js';
import { line } from './line.js';
import { ring } from './ring.js';
import { waxman } from './waxman.js';

/** In the order of the reference. */
export const GENERATORS = [
  ring,
  line,
  grid,
  fullMesh,
  hubAndSpoke,
  clos,
  waxman,
  barabasiAlbert,
  backboneAreas,
  enterprise,
];
