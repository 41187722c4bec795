/** Settings of the network namespace that the caller is in. None of them reaches the host's. */

import { existsSync, writeFileSync } from 'node:fs';
import { PROC } from '../linux/namespace.js';

const NO_IPV6 = { 'ipv6/conf/default/disable_ipv6': 1 };

export const FABRIC_SETTINGS = {
  ...NO_IPV6,
  'bridge/bridge-nf-call-iptables': 0,
  'bridge/bridge-nf-call-arptables': 0,
};

/** A new namespace inherits the host's IPv4 settings, so each that matters is set. */
export const ROUTER_SETTINGS = {
  ...NO_IPV6,
  'ipv4/ip_forward': 1,
  'ipv4/igmp_link_local_mcast_reports': 0,
  'ipv4/conf/all/rp_filter': 0,
  'ipv4/conf/default/rp_filter': 0,
  'ipv4/conf/all/send_redirects': 0,
  'ipv4/conf/default/send_redirects': 0,
  'ipv4/conf/default/ignore_routes_with_linkdown': 1,
  // Other OSPF daemons join all their groups on one socket.
  'ipv4/igmp_max_memberships': 4096,
};

/** A setting that the kernel lacks belongs to a feature that it lacks. */
export function applySettings(settings: Record<string, number>): void {
  for (const [name, value] of Object.entries(settings)) {
    const file = `${PROC}/sys/net/${name}`;
    if (existsSync(file)) writeFileSync(file, String(value));
  }
}
