/** Runs inside user-mode Linux, and writes what it has measured to a file of the host's. */

import { writeFileSync } from 'node:fs';
import { measureCpu, measureLink } from './measurements.js';

const nobody = { teardown() {} };
const link = await measureLink(nobody, 'netns');
const cpu = await measureCpu(nobody, 'netns', 0.1);
writeFileSync(process.argv[2], JSON.stringify({ link, cpu }));
