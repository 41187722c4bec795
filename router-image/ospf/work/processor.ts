import { admit } from '../adjacency/admission.js';
import { receiveHello } from '../adjacency/hello.js';
import { noteLiveness } from '../congestion/any-packet-liveness.js';
import type { Core } from '../core.js';
import { receiveAck } from '../flooding/acknowledgements.js';
import { receiveUpdate } from '../flooding/receive.js';
import { u32 } from '../wire/bytes.js';
import { ACK, DESCRIPTION, HELLO, UPDATE } from '../wire/packet.js';
import type { Arrival } from './input.js';

/** A host that wakes this late still gets the modelled timing; past that, the time is lost. */
const CATCH_UP_MS = 500;
/** A slice of long work takes its turn with the packets, but waits no longer than this for it. */
const TASK_PATIENCE_MS = 10;

function handle(core: Core, arrival: Arrival): void {
  const iface = admit(core, arrival);
  if (!iface) return;
  const { bytes } = arrival;
  if (bytes[1] === HELLO) return receiveHello(core, iface, arrival);
  const neighbor = iface.neighborOf(u32(bytes, 4), arrival.source);
  if (!neighbor) return core.drop('unknown-neighbor');
  noteLiveness(core, neighbor, arrival.destination);
  if (bytes[1] === UPDATE) receiveUpdate(core, neighbor, bytes);
  else if (bytes[1] === ACK) receiveAck(core, neighbor, bytes);
  else if (bytes[1] === DESCRIPTION) neighbor.exchange.receive(bytes);
  else neighbor.exchange.answerRequests(bytes);
}

/** Picks one job and does it: timers and urgent packets in order of time, then other packets and long work. */
function doJob(core: Core, nowMs: number): boolean {
  const { scheduler, input } = core;
  const timerMs = scheduler.nextTimerMs();
  const urgentMs = input.urgent.peek()?.atMs ?? Infinity;
  const ordinaryMs = input.ordinary.peek()?.atMs ?? Infinity;
  const taskMs = scheduler.tasks.peek()?.readyMs ?? Infinity;
  const readyMs = Math.min(timerMs, urgentMs, ordinaryMs, taskMs);
  if (readyMs > nowMs) return false;
  // The choice is the one that the router would have made had its host been on time.
  const startMs = core.meter.modelled ? Math.max(scheduler.nowMs, readyMs, nowMs - CATCH_UP_MS) : nowMs;
  scheduler.nowMs = startMs;
  if (timerMs <= startMs && timerMs < urgentMs) scheduler.fireTimer();
  else if (urgentMs <= startMs) handle(core, input.take(input.urgent));
  else if (taskMs < ordinaryMs || startMs - taskMs >= TASK_PATIENCE_MS) scheduler.tasks.shift()?.run();
  else handle(core, input.take(input.ordinary));
  return true;
}

/** What every job, command and change of carrier ends with. */
export function finishJob(core: Core): void {
  core.flooder.transmit();
  core.detector.assess();
}

/** Does at most one job, and says when to come back. */
export function step(core: Core, nowMs: number): number {
  const { scheduler, output } = core;
  if (nowMs < scheduler.nowMs) return scheduler.nowMs;
  output.release();
  if (doJob(core, nowMs)) finishJob(core);
  if (nowMs < scheduler.nowMs) return scheduler.nowMs;
  output.release();
  return core.input.depth > 0 || scheduler.tasks.size > 0 ? nowMs : scheduler.nextTimerMs();
}
