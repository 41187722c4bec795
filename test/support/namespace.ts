import { execa } from 'execa';

/** A namespace that lasts as long as the test. */
export async function namespace(t) {
  const holder = execa('unshare', ['--net', 'sh', '-c', 'echo; exec cat'], { reject: false });
  t.teardown(() => holder.kill());
  await new Promise((resolve) => holder.stdout.once('data', resolve));
  const run = (...argv) => execa('nsenter', [`--target=${holder.pid}`, '--net', ...argv], { reject: false });
  return { pid: holder.pid, run, routes: async () => (await run('ip', 'route')).stdout };
}
