import type { Command } from 'commander';
import * as advise from './advise.js';
import * as analyze from './analyze.js';
import * as calibrate from './calibrate.js';
import * as clean from './clean.js';
import * as doctor from './doctor.js';
import * as down from './down.js';
import * as exec from './exec.js';
import * as hunt from './hunt.js';
import * as explain from './explain.js';
import * as image from './image.js';
import * as importTopology from './import.js';
import * as init from './init.js';
import * as inject from './inject.js';
import * as ls from './ls.js';
import * as monitor from './monitor.js';
import * as recovery from './recovery.js';
import * as report from './report.js';
import * as router from './router.js';
import * as run from './run.js';
import * as show from './show.js';
import * as shrink from './shrink.js';
import * as survey from './survey.js';
import * as sweep from './sweep.js';
import * as threshold from './threshold.js';
import * as up from './up.js';
import * as validate from './validate.js';

/**
 * In the order of the help. A command's file imports its heavy code inside its action, and sets
 * `process.exitCode` or throws.
 */
export const COMMANDS: { register(program: Command): void }[] = [
  init,
  importTopology,
  validate,
  run,
  sweep,
  threshold,
  survey,
  hunt,
  shrink,
  recovery,
  advise,
  explain,
  calibrate,
  report,
  analyze,
  monitor,
  up,
  ls,
  show,
  exec,
  inject,
  down,
  router,
  doctor,
  clean,
  image,
];
