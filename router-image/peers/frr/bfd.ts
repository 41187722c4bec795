/** bfdd's part of a router's configuration: a profile for each interface, which ospfd names. */

import type { RouterConfig } from '../../ospf/config.js';
import type { Statement } from './config.js';

export function bfdStatements({ interfaces }: RouterConfig): Statement[] {
  return interfaces.flatMap(({ name, settings: { bfd } }) => {
    if (!bfd) return [];
    const { intervalMs, multiplier } = bfd;
    return [
      `transmit-interval ${intervalMs}`,
      `receive-interval ${intervalMs}`,
      `detect-multiplier ${multiplier}`,
    ].map((line) => ({ within: ['bfd', `profile ${name}`], line, undo: null }));
  });
}
