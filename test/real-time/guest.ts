/** Runs inside user-mode Linux, and writes what it has measured to a folder of the host's. */

import { readFileSync, writeFileSync } from 'node:fs';
import { netnsRuntime } from '../../orchestrator/runtimes/netns/index.js';
import { measure } from './measurements.js';

const folder = process.argv[2];
const plan = JSON.parse(readFileSync(`${folder}/plan.json`, 'utf8'));
const setBacklog = (packets) => writeFileSync('/proc/sys/net/core/netdev_max_backlog', String(packets));
const figures = await measure(netnsRuntime, plan, { link: true, setBacklog });
writeFileSync(`${folder}/figures.json`, JSON.stringify(figures));
