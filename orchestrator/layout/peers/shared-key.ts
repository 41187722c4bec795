/** An HMAC key that every router on a link treats alike. RFC 2104 and RFC 5709 §3.3 differ for SHA-256 at 33 to 64 bytes. */

import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { ROUTER_KINDS } from '../../model/router-kinds/index.js';
import type { LayoutEnd, LayoutRouter } from '../layout.js';
import type { Problems } from '../../schema/problems.js';

const DIGEST_BYTES = 32;
const BLOCK_BYTES = 64;

/**
 * The settings for one end of a link or a virtual link. Where a router at any end has `plainHmacKeys`, such
 * a key is replaced by its hexadecimal digits, which are longer than a block, so that both RFCs hash them.
 */
export function withSharedKey(
  settings: OspfSettings,
  ends: (LayoutEnd | LayoutRouter)[],
  problems: Problems,
): OspfSettings {
  const { authentication } = settings;
  if (authentication.type !== 'hmac-sha256') return settings;
  const key = Buffer.from(authentication.key);
  const peer = ends
    .map((end) => ('router' in end ? end.router : end))
    .find((router) => ROUTER_KINDS[router.settings.kind].departures.plainHmacKeys);
  if (!peer || key.length <= DIGEST_BYTES || key.length > BLOCK_BYTES) return settings;
  const { title } = ROUTER_KINDS[peer.settings.kind];
  problems.warn(
    peer.pathOf('kind'),
    `${title} departs from RFC 5709 for an "hmac-sha256" key of 33 to 64 bytes. ` +
      `On a link with ${title}, every router is given the key's hexadecimal digits as its key instead.`,
  );
  return { ...settings, authentication: { ...authentication, key: key.toString('hex') } };
}
