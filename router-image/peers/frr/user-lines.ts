/** A user's `config`, in the language of frr.conf, typed at the daemons line by line as `vtysh` would. */

import { ConfigRejected, leftOut, withoutKeys, type Remark } from '../config-file.js';
import type { Console } from '../console.js';

const SUCCESS = 0;
const UNKNOWN_COMMAND = 2;
/** Comments, and the lines of a saved configuration that only `vtysh` reads. */
const PASSED_OVER = /^(!|#|$|frr version |(no )?service integrated-vtysh-config$)/;
/** FRR takes any word cut short. */
const OURS = /^(no\s+)?(log\s+(fi|ti)|log-a)|^zebra\s+nexthop\s+kernel/;
const LEAVES = /^(exit|quit|end)$/;

export const linesLeftOut = (text: string): Remark[] =>
  text.split('\n').flatMap((line, index) => (OURS.test(line.trim()) ? leftOut(index + 1, line.trim()) : []));

async function ask(console: Console, command: string): Promise<{ status: number; text: string }> {
  const answer = await console.ask(`${command}\0`);
  return { status: answer.charCodeAt(answer.length - 1), text: answer.slice(0, -4).trim() };
}

/**
 * Each line goes to every daemon, and one at least must know it. Gives what they said of the lines that they took.
 * The consoles must be enabled.
 */
export async function applyUserLines(text: string, consoles: Console[]): Promise<Remark[]> {
  const askAll = (command: string): Promise<{ status: number; text: string }[]> =>
    Promise.all(consoles.map((console) => ask(console, command)));
  const remarks: Remark[] = [];
  await askAll('configure terminal');
  for (const [index, written] of text.split('\n').entries()) {
    const command = written.trim();
    if (PASSED_OVER.test(command) || OURS.test(command)) continue;
    const answers = await askAll(command);
    // A daemon that did not know the block has now left the configuration mode. The others refuse this.
    if (LEAVES.test(command)) await askAll('configure terminal');
    const knowing = answers.filter(({ status }) => status !== UNKNOWN_COMMAND);
    const [{ status, text: said }] = [...knowing, ...answers];
    const words = withoutKeys(`"${command}": ${said || `status ${status}`}`, () => '...');
    if (status !== SUCCESS) throw new ConfigRejected({ line: index + 1, words });
    if (said) remarks.push({ line: index + 1, words });
  }
  await askAll('end');
  return remarks;
}
