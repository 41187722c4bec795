/**
 * FRR uses an HMAC key as RFC 2104 does, which for SHA-256 differs from RFC 5709 §3.3 at 33 to 64 bytes. It
 * takes only text, and so cannot be given the key's hash as BIRD is.
 */

import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import type { LayoutEnd, LayoutRouter } from '../layout.js';
import type { Problems } from '../../schema/problems.js';

const DIGEST_BYTES = 32;
const BLOCK_BYTES = 64;

/**
 * The settings for one end of a link or a virtual link. Where FRR is at any end, such a key is replaced
 * by its hexadecimal digits, which are longer than a block, so that both RFCs hash them.
 */
export function withSharedKey(
  settings: OspfSettings,
  ends: (LayoutEnd | LayoutRouter)[],
  problems: Problems,
): OspfSettings {
  const { authentication } = settings;
  if (authentication.type !== 'hmac-sha256') return settings;
  const key = Buffer.from(authentication.key);
  const frr = ends
    .map((end) => ('router' in end ? end.router : end))
    .find((router) => router.settings.kind === 'frr');
  if (!frr || key.length <= DIGEST_BYTES || key.length > BLOCK_BYTES) return settings;
  problems.warn(
    frr.pathOf('kind'),
    'FRR departs from RFC 5709 for an "hmac-sha256" key of 33 to 64 bytes. ' +
      "On a link with FRR, every router is given the key's hexadecimal digits as its key instead.",
  );
  return { ...settings, authentication: { ...authentication, key: key.toString('hex') } };
}
