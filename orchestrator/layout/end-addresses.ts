import { contains, formatAddress, formatPrefix, sizeOf } from '../../router-image/ospf/address.js';
import { address } from '../schema/fields/addresses.js';
import type { Problems } from '../schema/problems.js';
import { quoted } from '../schema/wording.js';
import type { LayoutEnd, LayoutLink } from './layout.js';
import { UNALLOTTED } from './subnets.js';

function whyRefused(link: LayoutLink, asked: number, holder: LayoutEnd | undefined): string | null {
  const { subnet } = link;
  const [text, whole] = [formatAddress(asked), formatPrefix(subnet)];
  if (subnet === UNALLOTTED) return `${text} needs a "subnet" on ${quoted(link.name)} that holds it.`;
  if (!contains(subnet, asked)) return `${text} is outside ${whole}, the subnet of ${quoted(link.name)}.`;
  if (subnet.length < 31 && [0, sizeOf(subnet.length) - 1].includes(asked - subnet.address))
    return `${text} is the first or last address of ${whole}, which no router can have.`;
  return holder ? `${quoted(holder.router.name)} has ${text} already. Give each end its own.` : null;
}

/** Ends that name an `address` get it, and the others take the lowest that are left. */
export function placeEnds(link: LayoutLink, problems: Problems): void {
  const holders = new Map<number, LayoutEnd>();
  for (const end of link.ends) {
    const text = end.layers.at(-1)?.settings.address;
    if (text === undefined) continue;
    const asked = address.read(text);
    const refusal = whyRefused(link, asked, holders.get(asked));
    if (refusal) problems.error(end.pathOf('address'), refusal);
    else holders.set((end.ownAddress = asked), end);
  }
  let next = link.subnet.address + (link.subnet.length === 31 ? 0 : 1);
  for (const end of holders.size > 0 ? link.ends : []) {
    while (holders.has(next)) next++;
    end.ownAddress ??= next++;
  }
}
