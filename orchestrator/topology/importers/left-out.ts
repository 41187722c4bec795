/** Names the attributes that nothing was taken from, each with the option that would take it. */

import { listed, quoted } from '../../schema/wording.js';
import { plainName } from './attributes.js';
import { isNumber, type Findings, type RateUnit } from './importer.js';
import { readSetting } from './link-values.js';

/** How a thing is drawn, or what its program numbers it. */
const DECORATION = /^(id|edgeid|key|networkxkey|colou?r|[rgbz]|size|shape|style|thickness|timeset)$/;

const RESEMBLES = {
  area: /area|zone/,
  mtu: /mtu/,
  loss: /loss/,
  jitter: /jitter/,
  rate: /capacity$|capacity[kmg]?b|bandwidth|^bw|speed|rate/,
} as const;

const MOST_NAMED = 40;
const NEEDS_UNIT = ', once "rateUnit" says in what unit.';

export const couldMatter = (name: string): boolean => !DECORATION.test(plainName(name));

export function leftOut(what: string, names: string[]): string {
  const [noun, verb] = names.length > 1 ? [`${what}s`, 'were'] : [what, 'was'];
  return `the ${noun} ${listed(names.map(quoted), MOST_NAMED)} ${verb} left out.`;
}

/** Only an option that would accept the values is offered. */
function offerFor(name: string, values: string[], unit: RateUnit | undefined): string | null {
  const [plain, text] = [plainName(name), quoted(name)];
  for (const setting of Object.keys(RESEMBLES) as (keyof typeof RESEMBLES)[]) {
    if (!RESEMBLES[setting].test(plain)) continue;
    const faults = values.map((each) => readSetting(setting, each, name, unit)).filter(({ fault }) => fault);
    if (faults.length === 0) return `"${setting}From": ${text} takes it as each link's ${setting}.`;
    if (faults.every((fault) => 'lacksUnit' in fault))
      return `"rateFrom": ${text} takes it as each link's rate${NEEDS_UNIT}`;
  }
  const bare = values.map((value) => value.trim().replace(/(?<=\d) ?[uµμm]?s$/i, ''));
  if (!bare.every(isNumber)) return null;
  return /delay|latency|rtt/.test(plain) || !values.every(isNumber)
    ? `"delayFrom": ${text} takes it as each link's delay.`
    : `"costFrom": ${text} takes it as each link's cost.`;
}

/** `unused` has the distinct values of each attribute, of which `what` is the file's own word. */
export function nameUnusedOfLinks(
  found: Findings,
  what: string,
  unused: Map<string, Set<string>>,
  unit: RateUnit | undefined,
): void {
  const offers = new Map(
    [...unused].slice(0, MOST_NAMED).map(([name, values]) => [name, offerFor(name, [...values], unit)]),
  );
  // Beside speeds that have a unit, those that lack one may each be in another, as in Topology Zoo.
  const hasRates = [...offers.values()].some((offer) => offer?.endsWith('rate.'));
  const rest: string[] = [];
  for (const name of unused.keys()) {
    const offer = offers.get(name);
    if (!offer || (hasRates && offer.endsWith(NEEDS_UNIT))) rest.push(name);
    else found.warnings.add(`${leftOut(what, [name])} ${offer}`);
  }
  if (rest.length > 0) found.warnings.add(leftOut(what, rest));
}

export function nameUnusedOfNodes({ unusedOfNodes, warnings }: Findings): void {
  const names = [...unusedOfNodes].filter(couldMatter);
  if (names.length > 0)
    warnings.add(`${leftOut('node attribute', names)} A router's settings go in the scenario's "overrides".`);
}

/** Most of what a whole graph has is its provenance, which is not named. */
export function nameUnusedOfGraph({ warnings }: Findings, all: Iterable<string>): void {
  const names = [...all].filter((name) =>
    /cost|metric|weight|delay|latency|area|ospf|mtu|bandwidth|capacity|hello|dead|default/i.test(name),
  );
  if (names.length > 0)
    warnings.add(`${leftOut('graph attribute', names)} Settings for all go in the scenario's "defaults".`);
}
