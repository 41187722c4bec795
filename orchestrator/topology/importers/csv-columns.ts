/** Which columns of a table belong to the two ends of a link, by their headings. */

import { plainName } from './attributes.js';

const DEVICE = '(node|router|device|host|switch|system|sys)(name|id)?';
const PORT = '(interface|intrfce|intf|iface|int|if|port|termination)(name|id)?';

const [NEAR, FAR] = [
  { words: 'source|src|from|start|origin|local', more: 'near|this', mark: 'a|1|u' },
  {
    words: 'target|dst|dest|destination|to|end|remote|neighbou?r',
    more: 'far|peer|connected(to)?|other',
    mark: 'b|2|v|z',
  },
].map(({ words, more, mark }) => {
  const side = `(${words}|${more}|(side|end)?(${mark})(side|end)?)`;
  const marked = (noun: string): RegExp => new RegExp(`^(${side}${noun}|${noun}${side})$`);
  return {
    device: [
      new RegExp(`^(${words})(node|router|device|id|name)?$`),
      marked(DEVICE),
      new RegExp(`^(end|endpoint|site)?(${mark})(end|side)?$`),
      new RegExp(`^${side}$`),
    ],
    // NetBox's import format calls the interface "side_a_name".
    port: [marked(`(device)?${PORT}`), new RegExp(`^side(${mark})name$`)],
    portType: [new RegExp(`^(side|termination)(${mark})type$`)],
    cost: [marked('(ospf)?(cost|metric)')],
  };
});

export const isPlainEnd = (name: string): boolean =>
  [NEAR, FAR].some(({ device }) => device[0].test(plainName(name)));

/** Each holds the near end's column and the far end's, or -1. */
export type EndColumns = Record<keyof typeof NEAR, number[]>;

export function endColumnsOf(names: string[]): EndColumns {
  // pandas adds ".1" to a heading that comes twice.
  const plain = names.map((name) => plainName(name.replace(/(?<=\D)\.1$/, '')));
  const pair = (role: keyof EndColumns, bare?: string): number[] => {
    const pattern = new RegExp(`^${bare}$`);
    const unmarked = bare ? plain.flatMap((name, column) => (pattern.test(name) ? [column] : [])) : [];
    return [NEAR, FAR].map(
      (side) =>
        side[role].map((each) => plain.findIndex((name) => each.test(name))).find((column) => column >= 0) ??
        unmarked.shift() ??
        -1,
    );
  };
  const port = pair('port', PORT);
  const cost = pair('cost', '(ospf)?(cost|metric)');
  // Without interfaces, a second plain "cost" or "metric" need not be the other end's.
  const isFarMarked = FAR.cost[0].test(plain[cost[1]] ?? '');
  const isRepeated = port[1] >= 0 && plain[cost[1]] === plain[cost[0]];
  const reverse = plain.findIndex((name) =>
    /^(reverse|return|back)(cost|metric)$|^(cost|metric)(reverse|back)$/.test(name),
  );
  return {
    device: pair('device', DEVICE),
    port,
    portType: pair('portType'),
    cost: [cost[0], isFarMarked || isRepeated ? cost[1] : reverse],
  };
}
