import { LS_INFINITY, DO_NOT_AGE, ROUTER_LSA } from '../../../../router-image/ospf/wire/lsa.js';
import { Draft, linkTypeOf, lsaTypeOf } from '../draft.js';
import { applyRules, type Listing, type Rule, type TextDialect } from '../listing.js';

/** Type, a star on the router's own, ID, advertising router, sequence, age, options, checksum and length. */
const HEADER =
  /^(Router|Network|Summary|ASBRSum|Extern|NSSA|Opaq[A-Za-z]+) ?(\*?)(\d\S*) (\S+) (0x\S+) (\d+) (\S+) (\S+) (\d+)$/;

function rulesWithin(draft: () => Draft, listing: Listing): Rule[] {
  return [
    [
      /^bits (\S+), link count (\d+)/,
      (flags, count) => Object.assign(draft(), { flags: listing.hex(flags, 2), linkCount: Number(count) }),
    ],
    [
      /^id (\S+), data (\S+), [Tt]ype (\w+)/,
      (id, data, type) =>
        listing.append(draft().links, {
          type: linkTypeOf(type, listing),
          id: listing.address(id),
          data: listing.address(data),
        }),
    ],
    [
      /^(?:Topology|TOS) count:? \d+, (?:Default|TOS 0) metric:? (\d+|\S+)/,
      (metric) => (draft().link.metric = listing.integer(metric, 0xffff)),
    ],
    [/^mask (\S+)/, (mask) => (draft().fields.mask = listing.mask(mask))],
    [/^attached router (\S+)/, (id) => listing.append(draft().routers, listing.address(id))],
    [
      /^(?:Topology default \(ID 0\) -> Metric:|TOS 0x0, metric) (\S+)/,
      (metric) => (draft().fields.metric = listing.integer(metric, LS_INFINITY)),
    ],
    [
      /^Type:? ([12]),(?: TOS 0x0,)? metric:? (\S+), fwd addr:? (\S+), tag:? (\S+)/i,
      (type, metric, to, tag) =>
        draft().fields.metricType ??
        Object.assign(draft().fields, {
          metricType: Number(type),
          metric: listing.integer(metric, LS_INFINITY),
          forwardingAddress: listing.address(to),
          tag: listing.word(tag),
        }),
    ],
  ];
}

export const junos: TextDialect = {
  commands: '`show ospf database extensive | no-more`',
  mark: /OSPF (database|link state database), [Aa]rea|OSPF AS SCOPE link state/,
  reader(listing) {
    let draft: Draft | null = null;
    let area: number | undefined;
    const finish = (): void => {
      draft?.finish();
      draft = null;
    };
    const outer: Rule[] = [
      [/OSPF (?:link state )?database, [Aa]rea (\S+)/, (id) => (area = listing.word(id))],
      // Only the command tells routing instances apart.
      [
        /\bospf data\w* (?:.* )?instance ([^\s|]+)|> ?sh\w* ospf data/,
        (instance = '') => {
          finish();
          listing.begin(instance, null);
        },
      ],
      [
        HEADER,
        (words, own, id, router, sequence, age, options, checksum, length) => {
          finish();
          draft = new Draft(listing);
          draft.length = Number(length);
          draft.header = {
            area,
            type: lsaTypeOf(words),
            id: listing.address(id),
            router: listing.address(router),
            sequence: listing.hex(sequence, 8) | 0,
            age: Number(age) % DO_NOT_AGE,
            options: listing.hex(options, 2),
            checksum: listing.hex(checksum, 4),
          };
          if (own && draft.header.type === ROUTER_LSA) listing.database.viewer ??= listing.address(router);
        },
      ],
    ];
    const all = [...rulesWithin(() => draft as Draft, listing), ...outer];
    return (line) => (line === null ? finish() : void applyRules(draft ? all : outer, line));
  },
};
