import t from 'tap';
import { shrunk } from './shrunk.js';

/** STORMLAB_SEEDS=1-10000 tries those seeds, and STORMLAB_SEEDS=77 that one. */
export function seeds(usual) {
  const range = /^(\d+)(?:-(\d+))?$/.exec(process.env.STORMLAB_SEEDS ?? usual);
  if (!range) throw new Error('STORMLAB_SEEDS must be a seed or a range of them, such as 1-10000');
  const [first, last] = [Number(range[1]), Number(range[2] ?? range[1])];
  t.setTimeout(600_000 + 5000 * (last - first));
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

export const howToRepeat = (scenario) =>
  `To repeat it, save this line and give it to "stormlab run":\n${JSON.stringify(scenario)}`;

let hasShrunk = false;

/** The same with a small scenario of which `fails` holds too. That takes a while, so only the first failure gets one. */
export async function howToRepeatSmall(scenario, fails) {
  if (hasShrunk) return howToRepeat(scenario);
  hasShrunk = true;
  return `${howToRepeat(scenario)}\nShrunk, it is:\n${JSON.stringify(await shrunk(scenario, fails))}`;
}
