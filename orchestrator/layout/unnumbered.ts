/** Links without a subnet. Each end borrows the loopback that its router starts with. */

import { formatAddress } from '../../router-image/ospf/address.js';
import type { Problems } from '../schema/problems.js';
import { quoted } from '../schema/wording.js';
import type { LayoutEnd, LayoutLink, Layout } from './layout.js';
import { UNALLOTTED } from './subnets.js';

const asks = ({ settings }: LayoutEnd): boolean => settings.unnumbered === true;

/** Whether the link itself says so, and not the defaults or an override. */
const isOwn = (end: LayoutEnd): boolean => end.pathOf('unnumbered')[0] === 'topology';

function whyNumbered({ medium, subnet }: LayoutLink): string | null {
  if (medium === 'lan') return 'a LAN needs a subnet. Only a link can be "unnumbered".';
  return subnet === UNALLOTTED ? null : 'an "unnumbered" link has no "subnet". Leave one of the two out.';
}

/** Call it before subnets are allotted. Defaults and overrides pass over LANs, and links with a subnet of their own. */
export function borrowAddresses({ links }: Layout, problems: Problems): void {
  const asking = links.filter(({ ends }) => ends.some(asks));
  for (const link of asking) {
    const end = link.ends.find(asks) as LayoutEnd;
    const why = whyNumbered(link);
    if (why) {
      if (isOwn(end)) problems.error(end.pathOf('unnumbered'), why);
    } else if (!link.ends.every(asks)) {
      const message = `only ${quoted(end.router.name)} has ${quoted(link.name)} "unnumbered". Set it for both ends.`;
      problems.error(end.pathOf('unnumbered'), message);
    } else if (link.ends[0].router.loopback === link.ends[1].router.loopback) {
      const message = `both ends of ${quoted(link.name)} would borrow ${formatAddress(end.router.loopback)}. Give it a "subnet", or each router its own "loopback".`;
      problems.error(end.pathOf('unnumbered'), message);
    } else {
      link.borrowed = link.ends.map(({ router }) => router.loopback);
    }
  }
  const idle = asking.some(({ borrowed }) => borrowed) ? undefined : asking.at(0)?.ends.find(asks);
  if (idle && !isOwn(idle))
    problems.warn(
      idle.pathOf('unnumbered'),
      'this does nothing: LANs, and links with a "subnet", stay numbered.',
    );
}

/** For an end's settings as they stand, which events may change. */
export function checkUnnumbered({ virtualLinks }: Layout, end: LayoutEnd, problems: Problems): void {
  const name = quoted(end.link.name);
  if (end.type !== 'point-to-point')
    problems.error(end.pathOf('networkType'), `${name} is unnumbered, so it must be "point-to-point".`);
  // RFC 2328 §15.
  if (virtualLinks.some(({ ends, area }) => ends.includes(end.router) && area === end.settings.area)) {
    problems.error(
      end.pathOf('unnumbered'),
      `${quoted(end.router.name)} ends a virtual link, which takes its addresses from that router's links in the ` +
        `transit area. Give ${name} a "subnet".`,
    );
  }
}
