import t from 'tap';
import { withUserLines } from '../../../router-image/peers/bird/user-lines.js';
import { withoutKeys } from '../../../router-image/peers/config-file.js';

const GENERATED = `router id 1.1.1.1;
protocol device {};
protocol ospf v2 ospf1 {
area 0.0.0.0 {
interface "lo" { stub yes; };
interface "eth0" {
password "a}#";
};
interface "eth1" {
cost 10;
};
};
};
`;

const words = (text) => text.replace(/\s+/g, ' ').trim();
const merged = (user) => words(withUserLines(GENERATED, user).text);

t.test("BIRD's blocks are merged into those of the same name", async (t) => {
  const user =
    'define N = 3;\nprotocol ospf /* { */ { tick N; area 0 { interface -"eth0", "e?h*" { cost 5; }; }; }';
  t.equal(
    merged(user),
    words(GENERATED)
      .replace('protocol device', 'define N = 3; protocol device')
      .replace('cost 10; }; };', 'cost 10; cost 5; }; }; tick N;'),
  );
  t.match(merged('protocol ospf other { tick 3; }'), /protocol ospf other { tick 3; } protocol device/);
  t.equal(merged('# Nothing\n'), words(GENERATED));
});

t.test('a pattern that names no interface is remarked on', async (t) => {
  const { remarks } = withUserLines(
    GENERATED,
    'protocol ospf { area 0 {\n interface "ens*" { cost 5; }; }; }',
  );
  t.match(remarks, [{ line: 2, words: /^interface "ens\*" names none/ }]);
});

t.test('the log that is observed stays as it is, and a list is not merged', async (t) => {
  const ours = 'log stderr { error };\nprotocol ospf v2 ospf1 { debug { events }; };';
  const user =
    'timeformat log iso long;\nlog stderr { info };\nprotocol ospf { debug off; debug { events, packets }; }';
  const { text, leftOut } = withUserLines(ours, user);
  t.equal(
    words(text),
    'log stderr { error }; log stderr { info }; protocol ospf v2 ospf1 { debug { events }; debug { events, packets }; };',
  );
  t.match(leftOut, [{ line: 1 }, { line: 3, words: /^"debug off;" is left out/ }]);
});

t.test("a line of the whole leads back to the user's", async (t) => {
  const user = '\nfilter f {\n accept;\n}\nprotocol ospf {\n tick 3;\n}\nprotocol static { ipv4;\n';
  const { text, userLine } = withUserLines(GENERATED, user);
  const lineOf = (part) => userLine(text.split('\n').findIndex((line) => line.includes(part)) + 1);
  t.same(['accept', 'tick', 'static', 'cost 10', 'router id'].map(lineOf), [3, 6, 8, null, null]);
});

t.test('keys are replaced in both languages', async (t) => {
  const replaced = (text) => withoutKeys(text, (key) => `k${key.length}`);
  t.equal(replaced(' ip ospf message-digest-key 1 md5 s3;r{t\n'), ' ip ospf message-digest-key 1 md5 k6\n');
  t.equal(
    replaced('key-string abc\nip ospf authentication-key 8'),
    'key-string k3\nip ospf authentication-key k1',
  );
  t.equal(
    replaced('password "a b" { algorithm keyed md5 ; }; password 00:11:22;'),
    'password "k3" { algorithm keyed md5 ; }; password "k8";',
  );
});
