import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { build } from 'esbuild';
import { execa } from 'execa';
import t from 'tap';
import { netnsRuntime } from '../../orchestrator/runtimes/netns/index.js';
import { programFiles } from '../../orchestrator/runtimes/real-time/programs.js';
import { loadScenarioObject } from '../../orchestrator/planner/load.js';
import { needsPrograms } from '../support/needs.js';
import { needsRuntime, scratch } from '../support/real-time.js';
import { judgeCpu, judgeHostLoss, judgeLink, measure, MEASURED } from './measurements.js';

/** The guest sees the host's files, read-only but for one folder. It has no network of its own. */
const initScript = (folder) => `#!/bin/sh
  export PATH=/usr/sbin:/usr/bin:/sbin:/bin TMPDIR=/run HOME=/run
  mount -t proc proc /proc; mount -t sysfs sysfs /sys; mount -t tmpfs tmpfs /run
  mount -t cgroup2 cgroup2 /sys/fs/cgroup; echo '+cpu +memory' > /sys/fs/cgroup/cgroup.subtree_control
  mkdir /run/out /run/lib; mount -t hostfs -o '${folder}' none /run/out
  ln -s /usr/lib/uml/modules /run/lib/modules
  modprobe --dirname /run --all veth bridge sch_netem sch_tbf sch_prio cls_u32
  '${process.execPath}' '${folder}/guest.mjs' /run/out
  sync; echo o > /proc/sysrq-trigger; sleep 5`;

/** It switches between host processes at every system call, which is far quicker on one core. */
const onOneCore = () => [
  'taskset',
  '-c',
  /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1],
];

/** Compiling takes the guest half a minute, so the host bundles both its script and the lab's programs. */
async function prepareGuest(folder) {
  const programs = join(folder, 'programs');
  mkdirSync(programs);
  for (const [name, contents] of await programFiles(['daemon', 'fabric', 'relay'], true))
    writeFileSync(join(programs, name), contents);
  const contents = `
    import { readdirSync, readFileSync } from 'node:fs';
    const folder = ${JSON.stringify(programs)};
    export const programFiles = async () => new Map(readdirSync(folder).map((name) => [name, readFileSync(folder + '/' + name)]));`;
  await build({
    entryPoints: [join(import.meta.dirname, `guest${extname(import.meta.url)}`)],
    outfile: join(folder, 'guest.mjs'),
    bundle: true,
    platform: 'node',
    format: 'esm',
    mainFields: ['module', 'main'],
    banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
    plugins: [
      {
        name: 'ready-made',
        setup(bundler) {
          bundler.onLoad({ filter: /real-time.programs\.[jt]s$/ }, () => ({ contents }));
        },
      },
    ],
  });
  writeFileSync(join(folder, 'plan.json'), JSON.stringify(loadScenarioObject(MEASURED).plan));
  writeFileSync(join(folder, 'package.json'), '{}');
  writeFileSync(join(folder, 'init'), initScript(folder), { mode: 0o755 });
}

/** Asked in a namespace of its own, and not of the fabric, whose answer is under test. */
async function hostHasNetem() {
  const asRoot = process.getuid?.() === 0 ? [] : ['--map-root-user'];
  const probe = [...asRoot, '--net', 'tc', 'qdisc', 'add', 'dev', 'lo', 'root', 'netem'];
  const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  return !(await execa('unshare', probe, { env, reject: false })).failed;
}

const JITTER_CAPPED = /^Netem gives at most 8.589 s of jitter.*STORMLAB_IMPAIR=relay/;

async function onHost(t) {
  delete process.env.STORMLAB_IMPAIR;
  const { plan } = loadScenarioObject(MEASURED);
  const { impairment, link } = await measure(netnsRuntime, plan, { link: true, cpu: false });
  t.equal(impairment, 'netem');
  judgeLink(t, link);
  t.match(link.warnings, [JITTER_CAPPED]);
}

/** The guest's kernel is the test's own, so its input queue can be set, and it has cgroup v2. */
async function inGuest(t) {
  const folder = scratch(t);
  await prepareGuest(folder);
  const boot = [
    'mem=1500M',
    'root=/dev/root',
    'rootfstype=hostfs',
    'rootflags=/',
    'ro',
    'quiet',
    'con=null',
    'con0=null,fd:1',
  ];
  // It signals its whole process group as it ends, so it gets one of its own; and it must not outlive the test.
  const { all } = await execa(
    'setpriv',
    ['--pdeathsig', 'TERM', ...onOneCore(), 'linux.uml', ...boot, `uml_dir=${folder}`, `init=${folder}/init`],
    {
      all: true,
      detached: true,
      stdin: 'ignore',
      reject: false,
      timeout: 800_000,
    },
  );
  const file = join(folder, 'figures.json');
  if (!t.ok(existsSync(file), 'the guest finished', { output: all.slice(-3000) })) return;
  const { impairment, cgroup, link, hostLoss, cpu } = JSON.parse(readFileSync(file, 'utf8'));
  t.same({ impairment, cgroup }, { impairment: 'netem', cgroup: 2 });
  judgeLink(t, link);
  t.match(link.warnings, [JITTER_CAPPED]);
  t.equal(link.long.arrived, 2500, 'with room in the input queue, the kernel loses nothing');
  judgeHostLoss(t, hostLoss);
  judgeCpu(t, cpu);
}

if (await hostHasNetem()) {
  t.test("the host's netem", { ...needsPrograms('ping'), ...(await needsRuntime('netns')) }, onHost);
} else {
  const needed = needsPrograms('linux.uml', 'setpriv', 'modprobe', 'ping');
  t.test('netem under user-mode Linux, since the host has none', { ...needed }, inGuest);
}
