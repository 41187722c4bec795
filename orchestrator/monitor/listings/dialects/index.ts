import type { JsonDialect, TextDialect } from '../listing.js';
import { bird } from './bird.js';
import { cisco } from './cisco.js';
import { frrJson } from './frr-json.js';
import { ietf } from './ietf.js';
import { junos } from './junos.js';
import { nokia } from './nokia.js';

export const DIALECTS: readonly (TextDialect | JsonDialect)[] = [cisco, junos, bird, frrJson, nokia, ietf];
