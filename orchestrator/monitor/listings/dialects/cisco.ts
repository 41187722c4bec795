/** Cisco's IOS, IOS-XE, IOS-XR and NX-OS, and FRR, whose text follows theirs. */

import { ROUTER_FLAG } from '../../../../router-image/ospf/wire/lsa-body.js';
import * as lsa from '../../../../router-image/ospf/wire/lsa.js';
import { Draft, linkTypeOf, lsaTypeOf } from '../draft.js';
import { applyRules, type Listing, type Rule, type TextDialect } from '../listing.js';

/** An LSA's own line does not tell type 3 from 4 in FRR, or 5 from 7 in IOS. Its heading does. */
function typeUnder(heading: number | undefined, words: string): number | undefined {
  const own = lsaTypeOf(words);
  const narrower = { [lsa.SUMMARY_LSA]: lsa.ASBR_SUMMARY_LSA, [lsa.EXTERNAL_LSA]: lsa.NSSA_LSA }[own ?? 0];
  return narrower && narrower === heading ? heading : own;
}

function rulesWithin(draft: () => Draft, heading: () => number | undefined, listing: Listing): Rule[] {
  const flag = (bit: number) => (): number => (draft().flags |= bit);
  return [
    [
      /^Link connected to: (.*)/,
      (words) => listing.append(draft().links, { type: linkTypeOf(words, listing) }),
    ],
    [/^\(Link ID\)[^:]*: (\S+)/, (id) => (draft().link.id = listing.address(id))],
    [/^\(Link Data\)[^:]*: (\S+)/, (data) => (draft().link.data = listing.word(data))],
    // A log may go straight on with the time or a prompt.
    [/^TOS 0 Metrics?: (\d+|\S+)/, (metric) => (draft().link.metric = listing.integer(metric, 0xffff))],
    [
      /^(?:TOS|MTID) (\d+) Metrics?: (\d+)/,
      (tos, metric) => {
        const tosMetrics = (draft().link.tos ??= []);
        if (tosMetrics.push(listing.integer(tos, 0xff) * 2 ** 24 + listing.integer(metric, 0xffff)) > 0xff)
          listing.fail('this link has more than 255 metrics.');
      },
    ],
    [/^Options: (0x[\da-f]+)/i, (options) => (draft().header.options = listing.hex(options, 2))],
    [/^Flags: (0x[\da-f]+)/i, (flags) => (draft().flags = listing.hex(flags, 2))],
    [/^LS Type: (.*)/i, (words) => (draft().header.type = typeUnder(heading(), words))],
    [/^Link State ID: ([^\s(]+)/, (id) => (draft().header.id = listing.address(id))],
    [/^Advertising Router: (\S+)/, (id) => (draft().header.router = listing.address(id))],
    [/^LS Seq Number: (\S+)/, (sequence) => (draft().header.sequence = listing.hex(sequence, 8) | 0)],
    [/^Checksum: (\S+)/, (checksum) => (draft().header.checksum = listing.hex(checksum, 4))],
    [/^Length: (\d+)/, (length) => (draft().length = Number(length))],
    [/^Number of Links: ?(\d+)/i, (count) => (draft().linkCount = Number(count))],
    [/^Area Border Router/i, flag(ROUTER_FLAG.abr)],
    [/^AS (Boundary|Border) Router/i, flag(ROUTER_FLAG.asbr)],
    [/^Virtual Link Endpoint/i, flag(ROUTER_FLAG.virtual)],
    [/^Unconditional NSSA translator/i, flag(ROUTER_FLAG.translator)],
    [/^Network Mask: ?(\S+)/, (mask) => (draft().fields.mask = listing.mask(mask))],
    [/^Attached Router: (\S+)/, (id) => listing.append(draft().routers, listing.address(gluedOff(id)))],
    [/^Metric Type: ([12])/, (type) => (draft().fields.metricType = type === '1' ? 1 : 2)],
    [
      /^(?:(?:TOS|MTID): 0 )?Metric: (\d+|\S+)/,
      (metric) => (draft().fields.metric ??= listing.integer(metric, lsa.LS_INFINITY)),
    ],
    [
      /^(?:NSSA: )?Forward(?:ing)? Address: (\S+)/,
      (to) => (draft().fields.forwardingAddress ??= listing.address(to)),
    ],
    [/^External Route Tag: (\d+(?:\.\d+\.\d+\.\d+)?)/, (tag) => (draft().fields.tag ??= listing.word(tag))],
  ];
}

/** Where files were joined end to end, the next one's prompt follows an address at once. */
const gluedOff = (text: string): string => /^\d+\.\d+\.\d+\.\d+(?=[a-z])/i.exec(text)?.[0] ?? text;

export const cisco: TextDialect = {
  commands:
    '`show ip ospf database router`, and the same with `network`, `summary`, `external` and `nssa-external` ' +
    '(on NX-OS add `detail`; on IOS-XR leave out `ip`)',
  mark: /OSPF Router with (ID|id)|Router Link States|^[ \t]*LS [Aa]ge: /m,
  reader(listing) {
    let draft: Draft | null = null;
    let area: number | undefined;
    let heading: number | undefined;
    let vrf = '';
    const finish = (): void => {
      draft?.finish();
      draft = null;
    };
    const outer: Rule[] = [
      [
        // "MAXAGE(3601)", and "5 (DoNotAge)".
        /^LS [Aa]ge: (\D*)(\d*)/,
        (words, age) => {
          finish();
          draft = new Draft(listing);
          draft.header = { area, age: /maxage/i.test(words) ? lsa.MAX_AGE : Number(age) % lsa.DO_NOT_AGE };
        },
      ],
      [/^(?:VRF Name|OSPF Instance): (\S+)/, (name) => (vrf = name)],
      [
        /OSPF Router with (?:ID|id) ?\(([^)]*)\)(.*)/,
        (id, process) => {
          finish();
          listing.begin(`${vrf} ${process.replace(/[()]/g, '')}`.trim(), listing.address(id));
          area = heading = undefined;
        },
      ],
      [
        /^([\w -]*(?:Link States|Opaque-LSA)) ?(?:\(Area ([\d.]+).*)?$/,
        (words, id?: string) => {
          finish();
          heading = lsaTypeOf(words);
          if (id) area = listing.word(id);
        },
      ],
    ];
    const all = [
      ...rulesWithin(
        () => draft as Draft,
        () => heading,
        listing,
      ),
      ...outer,
    ];
    return (line) => (line === null ? finish() : void applyRules(draft ? all : outer, line));
  },
};
