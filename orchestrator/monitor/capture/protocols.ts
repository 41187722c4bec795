/** The numbers of the protocols that carry OSPF, and names for those that do not. */

export const ETHER = {
  ipv4: 0x0800,
  erspan3: 0x22eb,
  eoip: 0x6400,
  bridged: 0x6558,
  vlan: 0x8100,
  ipv6: 0x86dd,
  ppp: 0x880b,
  mpls: 0x8847,
  mplsMulticast: 0x8848,
  pppoe: 0x8864,
  serviceVlan: 0x88a8,
  erspan: 0x88be,
  backboneBridge: 0x88e7,
  vnTag: 0x8926,
  oldServiceVlan: 0x9100,
};

export const PROTOCOL = { ipInIp: 4, udp: 17, ipv6InIp: 41, gre: 47, ah: 51, etherIp: 97, mpls: 137 };

export const PORT = {
  l2tp: 1701,
  gre: 4754,
  vxlan: 4789,
  vxlanGpe: 4790,
  geneve: 6081,
  mpls: 6635,
  linuxVxlan: 8472,
  tzsp: 37008,
};

export const MALFORMED = 'cut short or malformed';

/** OSPF inside these cannot be read. */
export const UNREADABLE_CARRIERS = {
  macsec: 'MACsec',
  esp: 'IPsec ESP',
  wireGuard: 'WireGuard',
  l2tp3: 'L2TPv3',
};

const ETHER_NAMES: Partial<Record<number, string>> = {
  0x0806: 'ARP',
  0x2000: 'CDP',
  0x8809: 'LACP',
  0x8863: 'PPPoE discovery',
  0x888e: '802.1X',
  0x88cc: 'LLDP',
  0x88e5: UNREADABLE_CARRIERS.macsec,
  0x88f7: 'PTP',
  0x8902: 'CFM',
  0x9000: 'Ethernet keepalive',
};

const LLC_NAMES: Partial<Record<number, string>> = { 0x42: 'STP', 0xfe: 'IS-IS' };

const PROTOCOL_NAMES: Partial<Record<number, string>> = {
  1: 'ICMP',
  2: 'IGMP',
  6: 'TCP',
  44: 'IPv6 fragment',
  46: 'RSVP',
  50: UNREADABLE_CARRIERS.esp,
  58: 'ICMPv6',
  88: 'EIGRP',
  103: 'PIM',
  112: 'VRRP',
  115: UNREADABLE_CARRIERS.l2tp3,
  132: 'SCTP',
};

const PORT_NAMES: Partial<Record<number, string>> = {
  53: 'DNS',
  67: 'DHCP',
  68: 'DHCP',
  123: 'NTP',
  161: 'SNMP',
  520: 'RIP',
  646: 'LDP',
  1985: 'HSRP',
  3784: 'BFD',
  3785: 'BFD',
  4500: UNREADABLE_CARRIERS.esp,
  4784: 'BFD',
  6343: 'sFlow',
  51820: UNREADABLE_CARRIERS.wireGuard,
};

export const hexOf = (type: number): string => `0x${type.toString(16).padStart(4, '0')}`;
export const etherName = (type: number): string => ETHER_NAMES[type] ?? `EtherType ${hexOf(type)}`;
export const llcName = (sap: number): string => LLC_NAMES[sap] ?? 'LLC';
export const protocolName = (protocol: number): string =>
  PROTOCOL_NAMES[protocol] ?? `IP protocol ${protocol}`;

/** A reply has the service's port as its source, and a client's own port is mostly the higher. */
export const udpName = (from: number, to: number): string =>
  PORT_NAMES[to] ?? PORT_NAMES[from] ?? `UDP port ${Math.min(from, to)}`;
