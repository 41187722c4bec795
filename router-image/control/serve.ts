import type { Readable, Writable } from 'node:stream';
import { dispatch } from './calls.js';
import type { Call, Reply } from './calls.js';
import { encodeFrame, FrameReader } from './frames.js';

/** The answering side of a control channel, on Node's event loop. A method's exception goes to the caller. */
export function serve(api: object, input: Readable, output: Writable): void {
  async function answer(call: Call): Promise<void> {
    if (call.id === null) return void (await dispatch(api, call));
    const reply: Reply = { id: call.id };
    try {
      reply.result = await dispatch(api, call);
    } catch (error) {
      reply.error = error instanceof Error ? error.message : String(error);
      reply.errorName = error instanceof Error ? error.name : undefined;
    }
    output.write(encodeFrame(reply));
  }
  const reader = new FrameReader((header) => void answer(header as Call));
  input.on('data', (chunk: Buffer) => reader.push(chunk));
}
