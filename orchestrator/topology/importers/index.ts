import { containerlab } from './containerlab.js';
import { csv, matrix } from './csv.js';
import { gexf } from './gexf.js';
import { gml } from './gml.js';
import { graphml } from './graphml.js';
import { adjacencyList, edgeList } from './networkx.js';
import { nodeLink } from './node-link.js';
import { repetita } from './repetita.js';
import { rocketfuel } from './rocketfuel.js';
import { sndlibNative, sndlibXml } from './sndlib.js';

export const IMPORTERS = [
  graphml,
  gml,
  rocketfuel,
  repetita,
  sndlibNative,
  sndlibXml,
  csv,
  containerlab,
  gexf,
  nodeLink,
  adjacencyList,
  edgeList,
  matrix,
];
