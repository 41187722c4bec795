import { supervise } from '../supervisor.js';
import { Frr } from './frr.js';

supervise('frr', () => new Frr());
