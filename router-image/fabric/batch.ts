import { execa } from 'execa';
import type { NetworkNamespace } from '../linux/namespace.js';

/** Feeds lines to `ip` or `tc`, in the fabric's own namespace unless given another. */
export async function runBatch(
  program: 'ip' | 'tc',
  lines: string[],
  namespace?: NetworkNamespace,
): Promise<void> {
  if (lines.length === 0) return;
  const start = (): Promise<{ failed: boolean; stderr: string; message?: string }> =>
    execa(program, ['-batch', '-'], { input: `${lines.join('\n')}\n`, stdout: 'ignore', reject: false });
  const { failed, stderr, message } = await (namespace ? namespace.within(start) : start());
  if (!failed) return;
  const line = lines[Number(/Command failed -:(\d+)/.exec(stderr)?.[1]) - 1] as string | undefined;
  const cause = stderr.replace(/\s*Command failed.*/s, '') || message;
  throw new Error(`${program}${line ? ` ${line}` : ''}: ${cause}`);
}
