import { formatAddress, formatPrefix, lengthOf } from '../../../router-image/ospf/address.js';
import { LINK, ROUTER_FLAG } from '../../../router-image/ospf/wire/lsa-body.js';
import type { RouterBody, RouterLink } from '../../../router-image/ospf/wire/lsa-body.js';
import { SEVERAL, finding } from './finding.js';
import type { Finding } from './finding.js';
import type { AddressBook } from './address-book.js';

const ROLES: [number, string][] = [
  [ROUTER_FLAG.abr, 'an ABR'],
  [ROUTER_FLAG.asbr, 'an ASBR'],
  [ROUTER_FLAG.virtual, 'the end of a virtual link'],
  [ROUTER_FLAG.translator, 'an NSSA translator'],
];

/** A transit link is the same link under a new DR. */
const keyOf = ({ type, id, data }: RouterLink): string =>
  `${type} ${type === LINK.transit ? '' : id} ${data}`;

/** Puts the difference between two instances of one router's LSA into words. */
export class RouterChanges {
  private readonly name: string;

  constructor(
    private readonly addressBook: AddressBook,
    private readonly self: number,
  ) {
    this.name = addressBook.nameOf(self);
  }

  learn({ links }: RouterBody): void {
    for (const { type, id, data } of links) {
      if (type === LINK.pointToPoint) this.addressBook.setPeer(this.self, data, id);
      if (type === LINK.transit) this.addressBook.setOwner(data, this.self);
    }
  }

  between(before: RouterBody, after: RouterBody): Finding[] {
    const old = new Map(before.links.map((link) => [keyOf(link), link]));
    const fresh = new Map(after.links.map((link) => [keyOf(link), link]));
    const adjacencies: Finding[] = [];
    const stubs: Finding[] = [];
    for (const key of new Set([...old.keys(), ...fresh.keys()])) {
      const was = old.get(key);
      const is = fresh.get(key);
      const link = (was ?? is) as RouterLink;
      if (was?.metric === is?.metric && was?.id === is?.id) continue;
      if (link.type === LINK.stub) stubs.push(this.ofStub(link, was, is));
      else
        adjacencies.push(link.type === LINK.transit ? this.ofLan(link, was, is) : this.ofLink(link, was, is));
    }
    // A link's subnet comes and goes with the link, so only the link's change is reported.
    const told = new Set(adjacencies.map(({ subject }) => subject));
    const roles = ROLES.filter(([flag]) => (before.flags ^ after.flags) & flag).map(([flag, role]) =>
      finding(
        'router',
        `router ${this.name}`,
        `${this.name} is ${after.flags & flag ? 'now' : 'no longer'} ${role}`,
      ),
    );
    return [...adjacencies, ...stubs.filter(({ subject }) => !told.has(subject)), ...roles];
  }

  private linkName(peer: number, virtual = false): string {
    const ends = [this.self, peer].sort((a, b) => a - b).map((id) => this.addressBook.nameOf(id));
    return `${virtual ? 'virtual link' : 'link'} ${ends.join(' – ')}`;
  }

  private ofLink(link: RouterLink, was?: RouterLink, is?: RouterLink): Finding {
    const subject = this.linkName(link.id, link.type === LINK.virtual);
    if (was && is) {
      return finding(
        'cost',
        subject,
        `${subject} costs ${is.metric} from ${this.name}, was ${was.metric}`,
        link.id,
      );
    }
    return finding(
      is ? 'link-up' : 'link-down',
      subject,
      `${subject} is ${is ? 'up' : 'down'}, says ${this.name}`,
      link.id,
    );
  }

  private ofLan(link: RouterLink, was?: RouterLink, is?: RouterLink): Finding {
    const { name, addressBook } = this;
    const known = addressBook.lanAt(link.data);
    const lan = known ? `LAN ${known.name}` : `the LAN at ${formatAddress(link.data)}`;
    const subject = `${name} on ${lan}`;
    const partner = this.partnerFor(addressBook.ownerOf(link.id) ?? known?.designated ?? this.self);
    if (!is) return finding('link-down', subject, `${name} lost its adjacency on ${lan}`, partner);
    if (!was) return finding('link-up', subject, `${name} is adjacent on ${lan}`, partner);
    if (was.id === is.id) {
      return finding('cost', subject, `${lan} costs ${is.metric} from ${name}, was ${was.metric}`, partner);
    }
    const owner = addressBook.ownerOf(is.id);
    const designated = owner === null ? formatAddress(is.id) : addressBook.nameOf(owner);
    return finding('other', subject, `${name} takes ${designated} as DR of ${lan}`, partner);
  }

  private ofStub(link: RouterLink, was?: RouterLink, is?: RouterLink): Finding {
    const { name, addressBook } = this;
    const prefix = { address: link.id, length: lengthOf(link.data) };
    const text = formatPrefix(prefix);
    const peer = addressBook.peerIn(this.self, prefix);
    const lan = addressBook.lanAt(prefix.address);
    const found =
      was && is
        ? finding('cost', text, `${text} costs ${is.metric} from ${name}, was ${was.metric}`)
        : finding(
            is ? 'prefix-announced' : 'prefix-withdrawn',
            text,
            `${name} ${is ? 'announced' : 'withdrew'} ${text}`,
          );
    const partner = peer ?? (lan?.name === text ? this.partnerFor(lan.designated) : null);
    if (partner === null) return found;
    const place = peer === null ? `LAN ${text}` : this.linkName(peer);
    const subject = peer === null ? `${name} on ${place}` : place;
    if (was && is) return { ...found, subject, partner };
    return finding(
      'other',
      subject,
      `${name}'s interface to ${place} is ${is ? 'up, with no adjacency yet' : 'down'}`,
      partner,
    );
  }

  private partnerFor(designated: number): number {
    return designated === this.self ? SEVERAL : designated;
  }
}
