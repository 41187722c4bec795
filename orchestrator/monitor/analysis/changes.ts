import { formatAddress, formatPrefix, lengthOf, networkOf } from '../../../router-image/ospf/address.js';
import type {
  ExternalBody,
  LsaBody,
  NetworkBody,
  RouterBody,
  SummaryBody,
} from '../../../router-image/ospf/wire/lsa-body.js';
import { ASBR_SUMMARY_LSA, LS_INFINITY, NSSA_LSA, isOpaque } from '../../../router-image/ospf/wire/lsa.js';
import { OPAQUE_TYPE } from '../../../router-image/ospf/wire/tlv.js';
import type { Entry } from './entry.js';
import { SEVERAL, finding } from './finding.js';
import type { Finding } from './finding.js';
import type { AddressBook } from './address-book.js';
import { RouterChanges } from './router-changes.js';

/** One LSA instance that changed something, in words. */
export interface Change {
  atMs: number;
  /** For a translated type-7 LSA, these two are of the original. */
  area: number;
  router: number;
  about: 'topology' | 'summaries' | 'externals';
  findings: Finding[];
}

export const OPAQUE_NAMES: Partial<Record<number, string>> = {
  [OPAQUE_TYPE.trafficEngineering]: 'traffic-engineering LSA',
  [OPAQUE_TYPE.grace]: 'grace-LSA',
  4: 'router-information LSA',
  7: 'extended-prefix LSA',
  8: 'extended-link LSA',
};
const EXTERNAL_FIELDS = [
  ['metric', 'metric'],
  ['metricType', 'metric type'],
  ['forwardingAddress', 'forwarding address'],
  ['tag', 'tag'],
] as const;
const MOST_NAMED = 6;

export const prefixOf = (id: number, mask: number): string =>
  formatPrefix({ address: networkOf(id, lengthOf(mask)), length: lengthOf(mask) });

const verbFor = (before: unknown, after: unknown): string =>
  !after ? 'withdrew' : before ? 'changed' : 'announced';

/** Says what each change was. Null stands for an LSA that was not there, or is no longer. */
export class ChangeDescriber {
  /** Type-7 LSAs' origins, by forwarding address. */
  private readonly importers = new Map<number, { router: number; area: number }>();

  constructor(private readonly addressBook: AddressBook) {}

  /** Notes the addresses in an LSA whose earlier instances are not known, and reports no change. */
  learn(entry: Entry, body: LsaBody): void {
    const { router, type, scope } = entry.group;
    if (body.kind === 'router') new RouterChanges(this.addressBook, router.id).learn(body);
    if (body.kind === 'network') this.addressBook.elect(entry.id, body.mask, router.id);
    if (body.kind === 'external' && type === NSSA_LSA && body.forwardingAddress !== 0) {
      this.importers.set(body.forwardingAddress, { router: router.id, area: scope });
    }
  }

  describe(entry: Entry, before: LsaBody | null, after: LsaBody | null): Change {
    const { atMs, area } = entry;
    const change: Change = { atMs, area, router: entry.group.router.id, about: 'topology', findings: [] };
    const body = after ?? before ?? entry.body();
    if (body.kind !== 'network') this.learn(entry, body);
    switch (body.kind) {
      case 'router':
        change.findings = this.ofRouter(
          change.router,
          before as RouterBody | null,
          after as RouterBody | null,
        );
        break;
      case 'network':
        change.findings = this.ofNetwork(entry, body, before as NetworkBody | null, after !== null);
        break;
      case 'summary':
        change.about = 'summaries';
        change.findings = [this.ofSummary(entry, body, before as SummaryBody | null, after !== null)];
        break;
      case 'external':
        change.about = 'externals';
        change.findings = [
          this.ofExternal(change, entry, body, before as ExternalBody | null, after !== null),
        ];
        break;
      case 'opaque':
        change.findings = [this.ofOpaque(entry, verbFor(before, after))];
    }
    if (change.findings.length === 0) {
      const name = this.addressBook.nameOf(change.router);
      const text = `${name} changed only the options or the order of its ${body.kind}-LSA`;
      change.findings.push(finding('other', `router ${name}`, text));
    }
    return change;
  }

  private ofRouter(router: number, before: RouterBody | null, after: RouterBody | null): Finding[] {
    if (before && after) return new RouterChanges(this.addressBook, router).between(before, after);
    const name = this.addressBook.nameOf(router);
    return [
      finding(
        'router',
        `router ${name}`,
        after ? `${name} joined the area` : `${name}'s router-LSA was flushed`,
      ),
    ];
  }

  private ofNetwork(entry: Entry, body: NetworkBody, before: NetworkBody | null, live: boolean): Finding[] {
    const { addressBook } = this;
    const self = entry.group.router.id;
    const name = addressBook.nameOf(self);
    const lan = `LAN ${prefixOf(entry.id, body.mask)}`;
    if (!live) return [finding('other', lan, `${name} withdrew its network-LSA for ${lan}`, SEVERAL)];
    const earlier = addressBook.elect(entry.id, body.mask, self)?.designated ?? self;
    if (earlier !== self) {
      const text = `${name} is the new DR of ${lan}, in place of ${addressBook.nameOf(earlier)}`;
      return [finding('designated-router', lan, text, earlier)];
    }
    if (!before) return [finding('designated-router', lan, `${name} is the DR of ${lan}`, SEVERAL)];
    const moves = (from: number[], to: number[], kind: 'link-down' | 'link-up', verb: string): Finding[] => {
      const others = new Set(to);
      const moved = from.filter((id) => !others.has(id));
      const names = moved.slice(0, MOST_NAMED).map((id) => addressBook.nameOf(id));
      const more = moved.length > MOST_NAMED ? ` and ${moved.length - MOST_NAMED} more` : '';
      const text = `${names.join(', ')}${more} ${verb} ${lan}, says ${name}`;
      if (moved.length === 1) return [finding(kind, `${names[0]} on ${lan}`, text, moved[0])];
      return moved.length > 0 ? [finding(kind, lan, text, SEVERAL)] : [];
    };
    return [
      ...moves(before.routers, body.routers, 'link-down', 'left'),
      ...moves(body.routers, before.routers, 'link-up', 'joined'),
    ];
  }

  private ofSummary(
    { id, group }: Entry,
    body: SummaryBody,
    before: SummaryBody | null,
    live: boolean,
  ): Finding {
    const subject =
      group.type === ASBR_SUMMARY_LSA ? `ASBR ${this.addressBook.nameOf(id)}` : prefixOf(id, body.mask);
    const name = this.addressBook.nameOf(group.router.id);
    if (!live || body.metric === LS_INFINITY) {
      return finding('prefix-withdrawn', subject, `${name} withdrew its summary of ${subject}`);
    }
    if (before && before.mask === body.mask && before.metric !== LS_INFINITY) {
      return finding(
        'cost',
        subject,
        `${name}'s summary of ${subject} costs ${body.metric}, was ${before.metric}`,
      );
    }
    return finding(
      'prefix-announced',
      subject,
      `${name} announced a summary of ${subject} at cost ${body.metric}`,
    );
  }

  private ofExternal(
    change: Change,
    entry: Entry,
    body: ExternalBody,
    before: ExternalBody | null,
    live: boolean,
  ): Finding {
    const subject = prefixOf(entry.id, body.mask);
    let name = this.addressBook.nameOf(change.router);
    const importer = entry.group.type === NSSA_LSA ? undefined : this.importers.get(body.forwardingAddress);
    if (importer && importer.router !== change.router) {
      name = `${name}, translating for ${this.addressBook.nameOf(importer.router)},`;
      Object.assign(change, importer);
    }
    if (!live || body.metric === LS_INFINITY) {
      return finding('prefix-withdrawn', subject, `${name} withdrew external ${subject}`);
    }
    if (!before || before.mask !== body.mask || before.metric === LS_INFINITY) {
      return finding(
        'prefix-announced',
        subject,
        `${name} announced external ${subject} at metric ${body.metric}`,
      );
    }
    let differences = '';
    for (const [field, label] of EXTERNAL_FIELDS) {
      if (before[field] === body[field]) continue;
      const show = field === 'forwardingAddress' ? formatAddress : String;
      differences += `${differences && '; '}${label} ${show(body[field])}, was ${show(before[field])}`;
    }
    const text = `${name} changed external ${subject}: ${differences || 'its options'}`;
    return finding(before.metric === body.metric ? 'other' : 'cost', subject, text);
  }

  private ofOpaque({ id, group }: Entry, verb: string): Finding {
    const name = this.addressBook.nameOf(group.router.id);
    if (isOpaque(group.type) && id >>> 24 === OPAQUE_TYPE.grace) {
      return finding(
        'router',
        `router ${name}`,
        `${name} ${verb === 'withdrew' ? 'ended' : 'began'} a graceful restart`,
      );
    }
    const what = isOpaque(group.type)
      ? `${OPAQUE_NAMES[id >>> 24] ?? `opaque LSA of type ${id >>> 24},`} number ${id & 0xffffff}`
      : `LSA ${formatAddress(id)} of unknown type ${group.type}`;
    return finding('other', `${name}'s ${what}`, `${name} ${verb} its ${what}`);
  }
}
