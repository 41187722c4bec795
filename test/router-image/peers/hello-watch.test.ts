import t from 'tap';
import { HelloWatch } from '../../../router-image/peers/observer/hello-watch.js';

const outline = { interfaces: [{ helloMs: 1000, deadMs: 4000 }] };

/** The daemon last took in the Hello of 1 s, and gives the neighbour up at 5 s. */
function silenceWith(dropped, wasEmpty) {
  const watch = new HelloWatch();
  for (const atMs of [1000, 2000, 3000, 4000, 5000]) {
    watch.sent(atMs, 0, outline);
    watch.arrived(atMs, 0, 7);
    watch.arrived(atMs, 0, 8);
  }
  const event = { atMs: 5000, interface: 0, neighborId: 7, cause: 'InactivityTimer' };
  return watch.evidence(event, outline, { droppedAround: () => dropped, emptyWithin: () => wasEmpty })
    .silence;
}

t.test(
  "a Hello that reached a peer waited, was dropped or was read, as far as its socket's state tells",
  async (t) => {
    const none = { fromMs: 1000, untilMs: 5000, waitingMs: [], dropped: 0, untraced: 0, read: 0 };
    t.same(silenceWith(false, false), { ...none, waitingMs: [2000, 3000, 4000] });
    t.same(silenceWith(true, true), { ...none, dropped: 3 });
    t.same(silenceWith(true, false), { ...none, untraced: 3 });
    t.same(silenceWith(false, true), { ...none, read: 3 });
  },
);

t.test('a gap in its own Hellos is told while it lasts, and once more when it has ended', async (t) => {
  const watch = new HelloWatch();
  const told = (atMs) => watch.takeGaps(atMs, outline).map(({ hellos }) => hellos.gaps);
  watch.sent(1000, 0, outline);
  t.same(told(2400), []);
  t.same(told(3000), [[[1000, 3000]]]);
  watch.sent(3200, 0, outline);
  t.same(told(3500), [[[1000, 3200]]]);
  t.same(told(4000), []);
});
