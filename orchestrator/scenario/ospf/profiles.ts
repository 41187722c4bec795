import type { Written } from '../written.js';

export interface Profile {
  help: string;
  /** Spelt as under `ospf` in a scenario, whose own keys win over these. */
  ospf: Written;
}

export const PROFILES = {
  rfc2328: { help: 'Every mechanism off.', ospf: {} },
  priority: {
    help: 'Hellos and acknowledgements first, and retransmissions that back off.',
    ospf: { packetPriority: 'hello-ack', retransmitBackoff: true },
  },
} satisfies Record<string, Profile>;

export type ProfileName = keyof typeof PROFILES;
