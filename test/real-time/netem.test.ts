import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { needsPrograms } from '../support/needs.js';
import { scratch } from '../support/real-time.js';
import { judgeLink } from './measurements.js';

const MODULES = '/usr/lib/uml/modules';
const WANTED = ['veth', 'llc', 'stp', 'bridge', 'sch_netem', 'sch_tbf', 'sch_prio', 'cls_u32'];

/** The guest sees the host's files, read-only but for one folder. It has no network of its own. */
function initScript(folder) {
  const files = readdirSync(MODULES, { recursive: true });
  const modules = WANTED.flatMap((name) => files.filter((file) => file.endsWith(`/${name}.ko`)));
  return `#!/bin/sh
    export PATH=/usr/sbin:/usr/bin:/sbin:/bin TMPDIR=/run HOME=/run
    mount -t proc proc /proc; mount -t sysfs sysfs /sys; mount -t tmpfs tmpfs /run
    mount -t cgroup2 cgroup2 /sys/fs/cgroup; echo '+cpu +memory' > /sys/fs/cgroup/cgroup.subtree_control
    mkdir /run/out; mount -t hostfs -o '${folder}' none /run/out
    ${modules.map((file) => `insmod ${join(MODULES, file)}`).join('; ')}
    cd '${PACKAGE_ROOT}'
    '${process.execPath}' --import tsx test/real-time/guest.ts /run/out/figures.json
    sync; echo o > /proc/sysrq-trigger; sleep 5`;
}

t.test(
  'under user-mode Linux, which has netem and cgroup v2',
  needsPrograms('linux.uml', 'insmod', 'ping'),
  async (t) => {
    const folder = scratch(t);
    writeFileSync(join(folder, 'init'), initScript(folder), { mode: 0o755 });
    const boot = [
      'mem=1500M',
      'root=/dev/root',
      'rootfstype=hostfs',
      'rootflags=/',
      'ro',
      'quiet',
      `uml_dir=${folder}`,
    ];
    const { all } = await execa('linux.uml', [...boot, `init=${folder}/init`, 'con=null', 'con0=null,fd:1'], {
      all: true,
      detached: true,
      stdin: 'ignore',
      reject: false,
      timeout: 800_000,
    });
    if (!t.ok(existsSync(join(folder, 'figures.json')), 'the guest finished', { output: all.slice(-3000) }))
      return;
    const { link, cpu } = JSON.parse(readFileSync(join(folder, 'figures.json'), 'utf8'));
    t.equal(link.impairment, 'netem');
    judgeLink(t, link);
    t.equal(cpu.cgroup, 2);
    t.ok(cpu.used > 0.04 && cpu.used < 0.125, `a router with "cpu": 0.1 used ${cpu.used}`);
  },
);
