/** The interoperation tests adapt to the daemons that they find, so this says which ones those must be. */

import { execa } from 'execa';
import t from 'tap';

const versionOf = async (program) => (await execa(program, ['--version'], { all: true })).all;
const [frr, bird] = await Promise.all(['/usr/lib/frr/ospfd', 'bird'].map(versionOf));

t.match(frr, /^ospfd version 10\./);
t.match(bird, /^BIRD version 3\./);
