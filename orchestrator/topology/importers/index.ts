import { containerlab } from './containerlab.js';
import { csv } from './csv.js';
import { gml } from './gml.js';
import { graphml } from './graphml.js';
import { repetita } from './repetita.js';
import { rocketfuel } from './rocketfuel.js';
import { sndlibNative, sndlibXml } from './sndlib.js';

export const IMPORTERS = [graphml, gml, rocketfuel, repetita, sndlibNative, sndlibXml, csv, containerlab];
