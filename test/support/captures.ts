/** Builds LSAs, packets, frames and capture files. */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { analyzeCaptures } from '../../orchestrator/monitor/analyze.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { parseAddress } from '../../router-image/ospf/address.js';
import { Authenticator } from '../../router-image/ospf/wire/authentication.js';
import { internetChecksum, sumWords } from '../../router-image/ospf/wire/checksums.js';
import { encodeBody } from '../../router-image/ospf/wire/lsa-body.js';
import { INITIAL_SEQUENCE, buildLsa } from '../../router-image/ospf/wire/lsa.js';
import { PacketWriter } from '../../router-image/ospf/wire/packet-writer.js';
import { UPDATE } from '../../router-image/ospf/wire/packet.js';

export const START_MS = Date.UTC(2024, 0, 1);
export const ALL = '224.0.0.5';
export const ALL_DESIGNATED = '224.0.0.6';

/** Captures of FRR and BIRD, which the README beside their folder describes. */
export const recorded = (name = '') => join(PACKAGE_ROOT, 'test/orchestrator/monitor/samples/recorded', name);
export const filesIn = (folder) => readdirSync(folder).map((name) => join(folder, name));

export const ip = (address) => (typeof address === 'number' ? address : parseAddress(address)!);
export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** `n` counts instances from 1. */
export function lsa(type, id, router, body, { n = 5, age = 1, options = 2 } = {}) {
  const header = { age, options, type, id: ip(id), advertisingRouter: ip(router) };
  return buildLsa({ ...header, sequence: INITIAL_SEQUENCE + n - 1 }, encodeBody(body));
}

export function external(id, router, { metric = 20, via = 0, ...header } = {}) {
  const body = {
    kind: 'external',
    mask: 0xffffff00,
    metricType: 2,
    metric,
    forwardingAddress: ip(via),
    tag: 0,
  };
  return lsa(5, id, router, body, header);
}

/** Each link is a type, an ID, data and a metric. */
export function routerLsa(router, links, { flags = 0, ...header } = {}) {
  const listed = links.map(([type, id, data, metric = 10]) => ({ type, id: ip(id), data: ip(data), metric }));
  return lsa(1, router, router, { kind: 'router', flags, links: listed }, header);
}

export const networkLsa = (address, router, routers, header = {}) =>
  lsa(2, address, router, { kind: 'network', mask: 0xffffff00, routers: routers.map(ip) }, header);

const writer = new PacketWriter();
const authenticator = new Authenticator({ type: 'none' });

export function packet(fill, { router = '1.1.1.1', area = 0, extendedOptions = null } = {}) {
  fill(writer);
  return writer.finish({
    routerId: ip(router),
    area,
    authenticator,
    cryptographicSequence: 0,
    extendedOptions,
  });
}

export const update = (lsas, envelope = {}) =>
  packet((each) => {
    each.begin(UPDATE);
    for (const bytes of lsas) each.lsa(bytes, 0, bytes.length, bytes.readUInt16BE(0));
  }, envelope);

export function hello({
  designated = 0,
  backup = 0,
  priority = 1,
  neighbors = [],
  mask = 0xffffff00,
  options = 2,
  ...envelope
} = {}) {
  const fixed = { mask, helloSeconds: 10, options, deadSeconds: 40 };
  const fields = {
    ...fixed,
    priority,
    designated: ip(designated),
    backup: ip(backup),
    neighbors: neighbors.map(ip),
  };
  return packet((each) => each.hello(fields), envelope);
}

export function ipv4(payload, { from = '10.0.0.1', to = ALL, protocol = 89, id = 0, place = 0 } = {}) {
  const header = hex('45c0 0000 0000 0000 0100 0000 00000000 00000000');
  header.writeUInt16BE(20 + payload.length, 2);
  header.writeUInt16BE(id, 4);
  header.writeUInt16BE(place, 6);
  header[9] = protocol;
  header.writeUInt32BE(ip(from), 12);
  header.writeUInt32BE(ip(to), 16);
  header.writeUInt16BE(internetChecksum(sumWords(header, 0, 20)), 10);
  return Buffer.concat([header, payload]);
}

export const fragments = (payload, size, fields = {}) =>
  Array.from({ length: Math.ceil(payload.length / size) }, (_, index) => {
    const more = (index + 1) * size < payload.length ? 0x2000 : 0;
    return ipv4(payload.subarray(index * size, (index + 1) * size), {
      ...fields,
      place: more | ((index * size) / 8),
    });
  });

export function udp(payload, port, fields = {}) {
  const header = Buffer.alloc(8);
  header.writeUInt16BE(0xc000 | port, 0);
  header.writeUInt16BE(port, 2);
  header.writeUInt16BE(8 + payload.length, 4);
  return ipv4(Buffer.concat([header, payload]), {
    protocol: 17,
    from: '192.0.2.1',
    to: '192.0.2.2',
    ...fields,
  });
}

/** A number as so many bytes of hexadecimal. */
export const digits = (value, bytes) => value.toString(16).padStart(2 * bytes, '0');

export const MACS = '01005e000005 020000000001';
export const behind = (header, payload) => Buffer.concat([hex(header), payload]);
export const ethernet = (datagram) => behind(`${MACS} 0800`, datagram);

export const tagged = (vlan, datagram) => behind(`${MACS} 8100 ${digits(vlan, 2)} 0800`, datagram);

function words(values, bigEndian) {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  values.forEach((value, index) => bytes[bigEndian ? 'writeUInt32BE' : 'writeUInt32LE'](value, 4 * index));
  return bytes;
}

const halves = (first, second, bigEndian) =>
  bigEndian ? first * 0x10000 + second : second * 0x10000 + first;

export const pcapHeader = ({ linkType = 1, bigEndian = false, nano = false } = {}) =>
  words([nano ? 0xa1b23c4d : 0xa1b2c3d4, halves(2, 4, bigEndian), 0, 0, 262_144, linkType], bigEndian);

export function pcapRecord([seconds, frame], { bigEndian = false, nano = false, snap = Infinity } = {}) {
  const fraction = Math.floor((seconds % 1) * (nano ? 1e9 : 1e6));
  const kept = frame.subarray(0, Math.min(snap, frame.length));
  return Buffer.concat([
    words([START_MS / 1000 + Math.floor(seconds), fraction, kept.length, frame.length], bigEndian),
    kept,
  ]);
}

/** Each frame comes with its seconds since START_MS. */
export const pcap = (frames, options = {}) =>
  Buffer.concat([pcapHeader(options), ...frames.map((frame) => pcapRecord(frame, options))]);

/** A frame may also name its interface, 0 or 1. */
export function pcapng(frames, { linkType = 1, bigEndian = false, nano = false } = {}) {
  const block = (type, values, data = Buffer.alloc(0)) => {
    const padded = Buffer.concat([data], (data.length + 3) & ~3);
    const length = 12 + 4 * values.length + padded.length;
    return Buffer.concat([words([type, length, ...values], bigEndian), padded, words([length], bigEndian)]);
  };
  const resolution = nano ? [halves(9, 1, bigEndian), bigEndian ? 0x09000000 : 9, 0] : [];
  const described = block(1, [halves(linkType, 0, bigEndian), 0, ...resolution]);
  return Buffer.concat([
    block(0x0a0d0d0a, [0x1a2b3c4d, halves(1, 0, bigEndian), 0xffffffff, 0xffffffff]),
    described,
    described,
    ...frames.map(([seconds, frame, source = 0]) => {
      const ticks = BigInt(START_MS + seconds * 1000) * (nano ? 1_000_000n : 1000n);
      return block(
        6,
        [source, Number(ticks >> 32n), Number(ticks & 0xffffffffn), frame.length, frame.length],
        frame,
      );
    }),
  ]);
}

export function sourceOf(bytes, name = 'capture', chunkBytes = 65_536) {
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  return { name, chunks: chunks() };
}

export const analyze = (...files) =>
  analyzeCaptures(files.map((bytes, index) => sourceOf(bytes, `file${index + 1}`)));

/** A capture of steps, each its seconds, then LSAs or a whole packet, then how it was sent. */
export const story = (steps) =>
  pcap(
    steps
      .toSorted((a, b) => a[0] - b[0])
      .map(([seconds, what, how = {}]) => [
        seconds,
        ethernet(ipv4(Array.isArray(what) ? update(what, how) : what, how)),
      ]),
  );
