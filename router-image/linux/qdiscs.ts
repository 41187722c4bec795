import { forEachAttribute, Netlink } from './netlink.js';

const RTM_GETQDISC = 38;
const TCMSG_BYTES = 20;
const TCA_KIND = 1;
const TCA_STATS = 3;

export interface QdiscDrops {
  device: number;
  kind: string;
  /** Its children's drops included. */
  drops: number;
}

export function listQdiscs(): QdiscDrops[] {
  const qdiscs: QdiscDrops[] = [];
  Netlink.dump(RTM_GETQDISC, 0, TCMSG_BYTES, (_, body) => {
    const qdisc = { device: body.readInt32LE(4), kind: '', drops: 0 };
    forEachAttribute(body, TCMSG_BYTES, body.length, (type, start, end) => {
      if (type === TCA_KIND) qdisc.kind = body.toString('latin1', start, end - 1);
      else if (type === TCA_STATS) qdisc.drops = body.readUInt32LE(start + 12);
    });
    qdiscs.push(qdisc);
  });
  return qdiscs;
}
