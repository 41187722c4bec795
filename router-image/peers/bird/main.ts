import { supervise } from '../supervisor.js';
import { Bird } from './bird.js';

supervise('bird', () => new Bird());
