import { ALL_SPF_ROUTERS } from './address.js';
import { admit } from './adjacency/admission.js';
import type { AdmissionContext, Arrival } from './adjacency/admission.js';
import type { InterfaceContext } from './adjacency/interface.js';
import { receiveHello } from './adjacency/receive-hello.js';
import type { BfdClient } from './bfd/client.js';
import { receiveTracedUpdate } from './evidence/trace.js';
import { receiveAck } from './flooding/acknowledgements.js';
import { receiveUpdate } from './flooding/receive.js';
import type { ReceiveContext } from './flooding/receive.js';
import type { Transmitter } from './flooding/transmitter.js';
import { packetRouterId, packetType } from './wire/fields.js';
import { ACK, DESCRIPTION, HELLO, UPDATE } from './wire/packet.js';
import type { Input } from './work/input.js';
import type { Output } from './work/output.js';

/** A host that wakes this late still gets the modelled timing; past that, the time is lost. */
const CATCH_UP_MS = 500;
/** A slice of long work takes its turn with the packets, but waits no longer than this for it. */
const TASK_PATIENCE_MS = 10;

export interface ProcessorContext extends AdmissionContext {
  readonly input: Input;
  readonly output: Output;
  readonly transmitter: Transmitter;
}

type PacketContext = ProcessorContext &
  InterfaceContext &
  ReceiveContext & { readonly bfd: Pick<BfdClient, 'receive'> };

function handle(context: PacketContext, arrival: Arrival): void {
  if (arrival.isBfd) return context.bfd.receive(arrival);
  const iface = admit(context, arrival);
  if (!iface) return;
  const { bytes } = arrival;
  const type = packetType(bytes);
  if (type === HELLO) return receiveHello(context, iface, arrival);
  const neighbor = iface.neighborOf(packetRouterId(bytes), arrival.source);
  if (!neighbor) return context.drop('unknown-neighbor');
  for (const shows of context.hooks.showsLiveness)
    if (shows(neighbor, arrival.destination >= ALL_SPF_ROUTERS)) neighbor.heard();
  const { traced } = context.config;
  if (type === UPDATE && traced) receiveTracedUpdate(context, neighbor, arrival, traced);
  else if (type === UPDATE) receiveUpdate(context, neighbor, bytes);
  else if (type === ACK) receiveAck(context, neighbor, bytes);
  else if (type === DESCRIPTION) neighbor.exchange.receive(bytes);
  else neighbor.exchange.answerRequests(bytes);
}

/** Picks one job and does it: timers and urgent packets in order of time, then other packets and long work. */
function doJob(context: PacketContext, nowMs: number): boolean {
  const { scheduler, input } = context;
  const timerMs = scheduler.nextTimerMs();
  const urgentMs = input.urgentSinceMs;
  const ordinaryMs = input.ordinarySinceMs;
  const taskMs = scheduler.tasks.peek()?.readyMs ?? Infinity;
  const readyMs = Math.min(timerMs, urgentMs, ordinaryMs, taskMs);
  if (readyMs > nowMs) return false;
  // The choice is the one that the router would have made had its host been on time.
  const startMs = context.meter.modelled ? Math.max(scheduler.nowMs, readyMs, nowMs - CATCH_UP_MS) : nowMs;
  scheduler.nowMs = startMs;
  if (timerMs <= startMs && timerMs < urgentMs) scheduler.fireTimer();
  else if (urgentMs <= startMs) handle(context, input.takeUrgent());
  else if (taskMs < ordinaryMs || startMs - taskMs >= TASK_PATIENCE_MS) scheduler.tasks.shift()?.run();
  else handle(context, input.takeOrdinary());
  return true;
}

/** What every job, command and change of carrier ends with. */
export function finishJob(context: ProcessorContext): void {
  context.transmitter.transmit();
  for (const hook of context.hooks.jobDone) hook();
}

/** Does at most one job, and says when to come back. */
export function step(context: PacketContext, nowMs: number): number {
  const { scheduler, output } = context;
  if (nowMs < scheduler.nowMs) return scheduler.nowMs;
  output.release();
  if (doJob(context, nowMs)) finishJob(context);
  if (nowMs < scheduler.nowMs) return scheduler.nowMs;
  output.release();
  return context.input.depth > 0 || scheduler.tasks.size > 0 ? nowMs : scheduler.nextTimerMs();
}
