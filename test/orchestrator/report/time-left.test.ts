import t from 'tap';
import { Pace, roughly, timeLeft } from '../../../orchestrator/report/time-left.js';

t.test('the pace is that of the last 15 to 30 seconds', async (t) => {
  const pace = new Pace();
  t.same([pace.secondsEach(0, 0), pace.secondsEach(1000, 10)], [null, null], 'too early to tell');
  t.equal(pace.secondsEach(10_000, 100), 0.1);
  pace.secondsEach(20_000, 200);
  t.equal(pace.secondsEach(40_000, 210), 2, 'the quick beginning is forgotten');
});

t.test('a known end, an earliest end and a timeout are told apart', async (t) => {
  t.same(
    [timeLeft(2, 60, 60), timeLeft(2, 20, 300), timeLeft(2, -5, 3600), timeLeft(null, 1, 1)],
    [' (about 2 min left)', ' (at least 40 s left)', ' (up to 2 h left)', ''],
  );
  t.same([0.2, 3.4, 47.3].map(roughly), ['1 s', '3 s', '47 s']);
});
