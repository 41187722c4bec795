import t from 'tap';
import {
  addressAt,
  contains,
  formatAddress,
  parseAddress,
  parsePrefix,
} from '../../../router-image/ospf/address.js';

t.test('addresses above 127.255.255.255 stay unsigned', async (t) => {
  t.equal(parseAddress('224.0.0.5'), 224 * 2 ** 24 + 5);
  t.equal(formatAddress(0xfffffffe), '255.255.255.254');
  t.ok(contains(parsePrefix('192.168.0.0/16'), parseAddress('192.168.3.0'), 24));
  t.notOk(contains(parsePrefix('192.168.0.0/16'), parseAddress('192.168.0.0'), 15));
});

t.test('a range steps by the size of its prefixes', async (t) => {
  t.equal(formatAddress(addressAt({ ...parsePrefix('10.0.255.0/24'), count: 3 }, 2)), '10.1.1.0');
});

t.test('what is no prefix is refused', async (t) => {
  for (const text of ['10.0.0/8', '10.0.0.256/32', '10.0.0.0/33', '10.0.0.0'])
    t.equal(parsePrefix(text), null);
});
