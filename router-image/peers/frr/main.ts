import { supervise } from '../supervisor.js';
import { FRR_WRITABLE_FOLDERS } from '../system-files.js';
import { Frr } from './frr.js';

supervise('frr', () => new Frr(), FRR_WRITABLE_FOLDERS);
