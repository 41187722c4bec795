/** What `make test-platforms` runs. */

import { readdirSync } from 'node:fs';
import { inChroot } from './chroot.js';
import { answers, fromCondaForge } from './conda-forge.js';
import { DAEMON_PACKAGES, daemonRoot } from './daemon-roots.js';
import { guestDisk } from './guest.js';
import { findNode, NODE_MAJORS, firstOnPath } from './nodes.js';

export interface TestCommand {
  file: string;
  args: string[];
  env?: Record<string, string>;
}

export interface Part {
  name: string;
  /** It keeps to one core, so the other parts take their turns beside it. */
  inGuest?: boolean;
  /** Fetches or builds what it needs. */
  prepare(): Promise<TestCommand | { missing: string }>;
}

const RUN_TESTS = ['dist/scripts/test.js', '--compiled'];

/** The tests that lean most on Node itself: its processes, streams, workers, files, sockets and byte code. */
const ON_EACH_NODE = [
  'test/package.test.ts',
  'test/orchestrator/cli',
  'test/orchestrator/experiments',
  'test/orchestrator/planner',
  'test/orchestrator/schema',
  'test/router-image/control',
  'test/router-image/daemon',
  'test/router-image/ospf/wire',
  'test/router-image/relay',
  'test/router-image/swarm',
  'test/real-time/bytecode.test.ts',
  'test/real-time/live.test.ts',
  'test/real-time/standalone.test.ts',
];

const filesOf = (part: string): string[] =>
  readdirSync('test/platforms')
    .filter((name) => name.startsWith(part) && name.endsWith('.ts'))
    .map((name) => `test/platforms/${name}`);

const engines: Part = {
  name: 'engines',
  inGuest: true,
  async prepare() {
    if (process.arch !== 'x64') return { missing: 'user-mode Linux runs only on x86-64' };
    await guestDisk();
    return { file: process.execPath, args: [...RUN_TESTS, '--minutes=45', ...filesOf('engines')] };
  },
};

const peers: Part = {
  name: 'peers',
  async prepare() {
    const [file, args] = await inChroot(['node', ...RUN_TESTS, 'test/interop', ...filesOf('peers')]);
    return { file, args };
  },
};

const images: Part = {
  name: 'images',
  async prepare() {
    for (const name of Object.values(DAEMON_PACKAGES)) await daemonRoot(name);
    return { file: process.execPath, args: [...RUN_TESTS, ...filesOf('images')] };
  },
};

const installed: Part = {
  name: 'installed',
  async prepare() {
    for (const major of NODE_MAJORS) await findNode(major);
    return { file: process.execPath, args: [...RUN_TESTS, ...filesOf('installed')] };
  },
};

const suiteOn = (major: number): Part => ({
  name: `node-${major}`,
  async prepare() {
    const node = await findNode(major);
    if ('missing' in node) return node;
    return { file: node.path, args: [...RUN_TESTS, ...ON_EACH_NODE], env: firstOnPath(node.path) };
  },
});

const workflows: Part = {
  name: 'workflows',
  async prepare() {
    const command = { file: process.execPath, args: [...RUN_TESTS, ...filesOf('workflows')] };
    if (await answers('actionlint')) return command;
    const found = await fromCondaForge('actionlint', 'actionlint', 'actionlint');
    if ('remedy' in found) return { missing: `there is no actionlint. Install it, or ${found.remedy}` };
    return { ...command, env: firstOnPath(found.path) };
  },
};

export const PARTS = [engines, workflows, peers, images, installed, ...NODE_MAJORS.map(suiteOn)];
