import type { RawObject } from '../../schema/raw.js';

export interface Profile {
  help: string;
  /** Keys as under `ospf` in a scenario, whose own keys win over these. */
  ospf: RawObject;
}

export const PROFILES = {
  rfc2328: { help: 'Every mechanism off.', ospf: {} },
  priority: {
    help: 'Hellos and acknowledgements first, and retransmissions that back off.',
    ospf: { packetPriority: 'hello-ack', retransmitBackoff: true },
  },
  rfc4222: {
    help: "RFC 4222's recommendations 1, 3, 4 and 5, at its example values.",
    ospf: { packetPriority: 'hello-ack', retransmitBackoff: true, lsaGap: true, adjacencyLimit: true },
  },
  'congestion-control': {
    help: 'The whole of the congestion-control draft, with its Appendix A.',
    ospf: {
      adjacencyLimit: true,
      marking: true,
      packetPriority: 'hello-ack',
      anyPacketLiveness: true,
      congestionDetection: true,
      congestionSignal: true,
      floodWindow: true,
      floodOrder: true,
      congestionBackoff: true,
      adjacencyBreakInterval: true,
      databaseBackup: true,
      outOfBandResync: true,
      gracefulRestart: true,
      parallelLinkFlooding: true,
      controlRateLimit: true,
      adjacencyShedding: true,
      routerGroups: true,
      flapDamping: true,
    },
  },
  tuned: {
    help: 'Our own mix, meant to survive large storms and to cost nothing on a quiet day.',
    ospf: {
      packetPriority: 'hello-ack',
      retransmitBackoff: true,
      floodWindow: { min: 12, max: 2000 },
      ackDelay: '50ms',
      floodOrder: true,
      parallelLinkFlooding: true,
      incrementalSpf: true,
    },
  },
} satisfies Record<string, Profile>;

export type ProfileName = keyof typeof PROFILES;
