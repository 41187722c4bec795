import t from 'tap';
import { compilerFlags } from '../../../router-image/daemon/compiler.js';

t.test('the compiler does less where its pauses, stretched by the share, would be stalls', async (t) => {
  // 45 ms of CPU take 0.9 s at 0.05 and 1.5 s at 0.03. 20 ms take 0.67 s at 0.03 and 4 s at 0.005.
  t.same(
    [null, 0.05, 0.03, 0.005].map((cpu) => compilerFlags(cpu, 1000)),
    ['--opt --turbo-inlining', '--opt --turbo-inlining', '--opt --no-turbo-inlining', '--no-opt'],
  );
  t.equal(compilerFlags(0.05, 250), '--no-opt', 'a dead interval of 1 s allows only 12.5 ms');
});
