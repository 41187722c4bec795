/** Calls to another process over its standard input and output. An API is an interface of methods. */

import { encodeFrame, FrameReader } from './frames.js';

export interface Call {
  /** Null asks for no reply. */
  id: number | null;
  method: string;
  args: unknown[];
}

export type Reply = { id: number; result?: unknown; error?: string; errorName?: string };

type Arguments<Method> = Method extends (...args: infer Args) => unknown ? Args : never;
type Result<Method> = Method extends (...args: never[]) => infer Value ? Awaited<Value> : never;

export function dispatch(api: object, { method, args }: Call): unknown {
  return (api as Record<string, (...args: unknown[]) => unknown>)[method](...args);
}

/** The calling side. `Notice` is the header of the frames that the other side sends unasked. */
export class Caller<Api, Notice = never> {
  private readonly waiting = new Map<number, { resolve(value: never): void; reject(error: Error): void }>();
  private readonly reader: FrameReader;
  private nextId = 0;
  private failure: Error | null = null;

  constructor(
    private readonly send: (frame: Buffer) => void,
    onNotice?: (notice: Notice, body: Buffer) => void,
  ) {
    this.reader = new FrameReader((header, body) => {
      const { id, result, error, errorName = 'Error' } = header as Partial<Reply>;
      if (id === undefined) return onNotice?.(header as Notice, body);
      if (error === undefined) this.waiting.get(id)?.resolve(result as never);
      else this.waiting.get(id)?.reject(Object.assign(new Error(error), { name: errorName }));
      this.waiting.delete(id);
    });
  }

  receive(chunk: Buffer): void {
    this.reader.push(chunk);
  }

  call<Name extends keyof Api & string>(
    method: Name,
    ...args: Arguments<Api[Name]>
  ): Promise<Result<Api[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const id = this.nextId++;
      this.waiting.set(id, { resolve, reject });
      this.send(encodeFrame({ id, method, args } satisfies Call));
    });
  }

  /** A call that asks for no reply. */
  tell<Name extends keyof Api & string>(method: Name, ...args: Arguments<Api[Name]>): void {
    if (!this.failure) this.send(encodeFrame({ id: null, method, args } satisfies Call));
  }

  /** Rejects every call, under way or to come. */
  fail(error: Error): void {
    this.failure ??= error;
    for (const call of this.waiting.values()) call.reject(error);
    this.waiting.clear();
  }
}
