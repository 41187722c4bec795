import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { FrameReader } from '../../../../orchestrator/monitor/capture/frame-reader.js';
import { LinkLayers } from '../../../../orchestrator/monitor/capture/link-layers.js';
import { openSources } from '../../../../orchestrator/monitor/capture/source.js';
import { formatAddress } from '../../../../router-image/ospf/address.js';
import { lsaChecksumHolds } from '../../../../router-image/ospf/wire/checksums.js';
import { readExtendedOptions } from '../../../../router-image/ospf/wire/lls.js';
import { bodyIsSound, decodeBody, encodeBody } from '../../../../router-image/ospf/wire/lsa-body.js';
import { OPTION, buildLsa, isOpaque, readLsaHeader } from '../../../../router-image/ospf/wire/lsa.js';
import * as wire from '../../../../router-image/ospf/wire/packet.js';
import { decodeTlvs, encodeTlvs } from '../../../../router-image/ospf/wire/tlv.js';
import { filesIn, hello, recorded, story } from '../../../support/captures.js';
import { needsPrograms, needsShared, shared } from '../../../support/needs.js';

/** tshark's names, after "ospf.". Each has its values in the order of the packet. */
const FIELDS = `msg packet_length srcrouter area_id checksum auth.type auth.crypt.key_id auth.crypt.seq_nbr
  hello.network_mask hello.hello_interval hello.router_priority hello.router_dead_interval hello.designated_router
  hello.backup_designated_router hello.active_neighbor db.interface_mtu db.dd_sequence dbd v2.options lls.ext.options
  link_state_id lsa lsa.id advrouter lsa.age lsa.donotage lsa.seqnum lsa.chksum lsa.length lsid_opaque_type
  v2.router.lsa.flags lsa.router.linkid lsa.router.linkdata lsa.router.linktype lsa.router.metric0
  lsa.network.netmask lsa.network.attchrtr lsa.asbr.netmask metric lsa.asext.netmask lsa.asext.type
  lsa.asext.fwdaddr lsa.asext.extrttag mpls.linkid mpls.te_metric v2.grace.period`.split(/\s+/);

async function packetsOf(file) {
  const reader = new FrameReader(openSources([file])[0], () => undefined);
  const layers = new LinkLayers();
  const packets = [];
  while (await reader.fill()) {
    while (reader.next()) {
      const found = layers.unwrap(reader.frame);
      if (typeof found !== 'string') packets.push(Buffer.from(found.payload));
    }
  }
  return packets;
}

function opaqueFields(id, data, put) {
  const word = (value) => Buffer.from(value).readUInt32BE();
  for (const { type, value } of decodeTlvs(data)) {
    if (id >>> 24 === 3 && type === 1) put({ 'v2.grace.period': word(value) });
    for (const inner of id >>> 24 === 1 && type === 2 ? decodeTlvs(value) : []) {
      if (inner.type === 2) put({ 'mpls.linkid': formatAddress(word(inner.value)) });
      if (inner.type === 5) put({ 'mpls.te_metric': word(inner.value) });
    }
  }
}

function bodyFields(id, body, put) {
  const mask = formatAddress(body.mask);
  if (body.kind === 'opaque') opaqueFields(id, body.data, put);
  if (body.kind === 'summary') put({ 'lsa.asbr.netmask': mask, metric: body.metric });
  if (body.kind === 'network')
    put({ 'lsa.network.netmask': mask, 'lsa.network.attchrtr': body.routers.map(formatAddress) });
  if (body.kind === 'external') {
    put({ 'lsa.asext.netmask': mask, 'lsa.asext.type': body.metricType - 1, metric: body.metric });
    put({ 'lsa.asext.fwdaddr': formatAddress(body.forwardingAddress), 'lsa.asext.extrttag': body.tag });
  }
  if (body.kind === 'router') put({ 'v2.router.lsa.flags': body.flags });
  for (const link of body.links ?? []) {
    put({ 'lsa.router.linkid': formatAddress(link.id), 'lsa.router.linkdata': formatAddress(link.data) });
    put({ 'lsa.router.linktype': link.type, 'lsa.router.metric0': link.metric });
  }
}

function fieldsOf(bytes) {
  const fields = Object.fromEntries(FIELDS.map((name) => [name, []]));
  const put = (values) =>
    Object.entries(values).forEach(([name, value]) => fields[name].push(...[value].flat()));
  const header = ({ age, options, type, id, advertisingRouter, sequence, checksum, length }) => {
    put({ lsa: type, advrouter: formatAddress(advertisingRouter), 'v2.options': options });
    put({ 'lsa.age': age & 0x7fff, 'lsa.donotage': age >> 15, 'lsa.seqnum': sequence >>> 0 });
    put({ 'lsa.chksum': checksum, 'lsa.length': length });
    put(isOpaque(type) ? { lsid_opaque_type: id >>> 24 } : { 'lsa.id': formatAddress(id) });
  };
  const options = (value) =>
    put({
      'v2.options': value,
      'lls.ext.options': value & OPTION.lls ? readExtendedOptions(bytes, null) : [],
    });

  const { type, length, routerId, area, checksum, authType } = wire.readPacketHeader(bytes);
  put({ msg: type, packet_length: length, srcrouter: formatAddress(routerId), area_id: formatAddress(area) });
  put({ checksum, 'auth.type': authType });
  if (authType === wire.AUTH.cryptographic)
    put({ 'auth.crypt.key_id': bytes[18], 'auth.crypt.seq_nbr': bytes.readUInt32BE(20) });
  if (type === wire.HELLO) {
    const hello = wire.readHello(bytes);
    options(hello.options);
    put({ 'hello.network_mask': formatAddress(hello.mask), 'hello.router_priority': hello.priority });
    put({ 'hello.hello_interval': hello.helloSeconds, 'hello.router_dead_interval': hello.deadSeconds });
    put({ 'hello.designated_router': formatAddress(hello.designated) });
    put({ 'hello.backup_designated_router': formatAddress(hello.backup) });
    put({ 'hello.active_neighbor': hello.neighbors.map(formatAddress) });
  }
  if (type === wire.DESCRIPTION) {
    const description = wire.readDescription(bytes);
    options(description.options);
    put({
      'db.interface_mtu': description.mtu,
      dbd: description.flags,
      'db.dd_sequence': description.sequence,
    });
  }
  if (type === wire.DESCRIPTION || type === wire.ACK) wire.readLsaHeaders(bytes).forEach(header);
  for (const key of type === wire.REQUEST ? wire.readRequests(bytes) : []) {
    put({
      lsa: key.type,
      link_state_id: formatAddress(key.id),
      advrouter: formatAddress(key.advertisingRouter),
    });
  }
  for (const at of type === wire.UPDATE ? wire.lsaOffsets(bytes) : []) {
    header(readLsaHeader(bytes, at));
    bodyFields(readLsaHeader(bytes, at).id, decodeBody(bytes, at), put);
  }
  return fields;
}

async function tsharkFields(file) {
  const columns = FIELDS.flatMap((name) => ['-e', `ospf.${name}`]);
  const { stdout } = await execa('tshark', ['-n', '-r', file, '-Y', 'ospf', '-T', 'fields', ...columns]);
  const value = (text) =>
    text.includes('.') ? text : Number(text.replace('True', '1').replace('False', '0'));
  return stdout
    .split('\n')
    .map((line) =>
      Object.fromEntries(
        line.split('\t').map((cell, at) => [FIELDS[at], cell ? cell.split(',').map(value) : []]),
      ),
    );
}

async function decodeAsTshark(t, files, fewestLsas) {
  const used = new Set();
  let lsas = 0;
  for (const file of files) {
    const name = basename(file);
    const packets = await packetsOf(file);
    const theirs = await tsharkFields(file);
    t.same(packets.map(wire.packetFault).filter(Boolean), [], `${name}: every packet is well formed`);
    t.strictSame(
      packets.map(fieldsOf),
      theirs,
      `${name}: ${packets.length} packets decode as tshark shows them`,
    );
    // tshark finds this one's checksum wrong too: its two bytes are swapped.
    t.equal(packets.every(wire.packetChecksumHolds), name !== 'ospf-sr.pcapng', `${name}: packet checksums`);
    for (const fields of theirs) for (const field of FIELDS) if (fields[field].length > 0) used.add(field);

    const originals = packets
      .filter((bytes) => bytes[1] === wire.UPDATE)
      .flatMap((bytes) =>
        wire.lsaOffsets(bytes).map((at) => bytes.subarray(at, at + readLsaHeader(bytes, at).length)),
      );
    const rebuilt = originals.map((bytes) => {
      const body = decodeBody(bytes, 0);
      const data = body.kind === 'opaque' ? encodeTlvs(decodeTlvs(body.data)) : encodeBody(body);
      return buildLsa(readLsaHeader(bytes, 0), data);
    });
    t.ok(
      originals.every((bytes) => bodyIsSound(bytes, 0) && lsaChecksumHolds(bytes, 0, bytes.length)),
      `${name}: LSAs are sound`,
    );
    t.strictSame(rebuilt, originals, `${name}: ${originals.length} LSAs encode back to the same bytes`);
    lsas += originals.length;
  }
  t.same(
    FIELDS.filter((field) => !used.has(field)),
    [],
    'every field was compared somewhere',
  );
  t.ok(lsas > fewestLsas);
}

t.test("FRR's and BIRD's packets", needsPrograms('tshark'), async (t) => {
  // Neither sends an LLS block.
  const signalling = join(t.testdir(), 'lls.pcap');
  writeFileSync(
    signalling,
    story([[0, hello({ options: OPTION.external | OPTION.lls, extendedOptions: 1 })]]),
  );
  await decodeAsTshark(t, [recorded('interfaces.pcapng'), signalling], 30);
});

t.test("other makers' packets", { ...needsPrograms('tshark'), ...needsShared() }, (t) =>
  decodeAsTshark(t, filesIn(shared('captures')), 100),
);
