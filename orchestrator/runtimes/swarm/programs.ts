import type { ProgramEnd } from '../../../router-image/swarm/api.js';
import { exitPhrase } from '../real-time/backend.js';
import type { ProcessListener, LabProcess } from '../real-time/backend.js';
import type { Agent } from './gateway.js';

/** Has an agent start a program. `ended` is for the program's own end, and not for the loss of its agent. */
export function startProgram(
  agent: Agent,
  program: 'swarm-fabric' | 'simulator',
  listener: Omit<ProcessListener, 'failed'>,
): LabProcess {
  const channel = agent.dial(program).on('data', listener.output);
  void channel.gone.then((reason) => {
    if (!reason.startsWith('{')) return;
    const { code, signal, log } = JSON.parse(reason) as ProgramEnd;
    listener.log(Buffer.from(log));
    listener.ended(exitPhrase(code, signal, false));
  });
  return { pid: 0, write: (bytes) => channel.writable && channel.write(bytes) };
}
