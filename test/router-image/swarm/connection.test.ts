import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import t from 'tap';
import { call, channelsOn, listen } from '../../../router-image/swarm/connection.js';

const key = randomBytes(32).toString('hex');

async function gateway(t, onOpen) {
  const sockets = [];
  const server = listen({ address: '127.0.0.1', port: 0, key }, (socket) => {
    sockets.push(socket);
    channelsOn(socket, 'callee', onOpen);
  });
  t.teardown(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  await once(server, 'listening');
  return { access: { address: '127.0.0.1', port: server.address().port, key }, sockets };
}

t.test('an agent with the key of another run is turned away', async (t) => {
  const { access, sockets } = await gateway(t, () => undefined);
  await t.rejects(call({ ...access, key: randomBytes(32).toString('hex') }));
  t.same(sockets, []);
});

t.test('streams share a connection, and each ends by itself', async (t) => {
  const { access } = await gateway(t, (_, channel) => channel.pipe(channel));
  const channels = channelsOn(await call(access), 'caller', () => undefined);
  const sent = [randomBytes(3_000_000), randomBytes(5), Buffer.alloc(0)];
  const echoes = sent.map((bytes) => buffer(channels.open('echo').end(bytes)));
  t.ok((await Promise.all(echoes)).every((echo, index) => echo.equals(sent[index])));
});

t.test('what was sent before a close arrives, and so does the reason', async (t) => {
  const { access, sockets } = await gateway(t, (purpose, channel) => {
    if (purpose !== 'brief') return;
    channel.write('last words');
    channel.close('done');
  });
  const channels = channelsOn(await call(access), 'caller', () => undefined);
  const [lasting, brief] = [channels.open('lasting'), channels.open('brief')];
  t.equal(await brief.gone, 'done');
  t.equal(`${await buffer(brief)}`, 'last words');
  sockets[0].destroy();
  t.match(await lasting.gone, 'closed');
  t.match(await channels.open('late').gone, 'closed');
});
