import t from 'tap';
import { distinctFileNames } from '../../../orchestrator/files/file-names.js';

t.test('ordinary names stay as they are', async (t) => {
  const names = ['r1-r2', 'New York-Zürich', 'lan1'];
  t.same(distinctFileNames(names), names);
});

t.test('no name leaves the folder, hides, overflows or collides', async (t) => {
  t.same(distinctFileNames(['../x', '..', '-rf', 'a/b', 'a:b', 'A_B']), [
    '_._x',
    '__',
    '_rf',
    'a_b',
    'a_b~2',
    'A_B~3',
  ]);
  const [one, other] = distinctFileNames(['ü'.repeat(300), 'ü'.repeat(301)]);
  t.not(one, other);
  t.ok(Buffer.byteLength(`${other}.pcap`) <= 255);
});
