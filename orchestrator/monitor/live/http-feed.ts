/** A listener's journal over HTTP: `GET /heard?session=S&next=N` gives the page that starts there. */

import { once } from 'node:events';
import { createServer, get } from 'node:http';
import type { IncomingMessage, Server } from 'node:http';
import { Type } from '@sinclair/typebox';
import { Value } from '@sinclair/typebox/value';
import { InputError, MachineError } from '../../errors.js';
import type { Feed, JournalPage } from './journal.js';

const TIMEOUT_MS = 10_000;
const MOST_PAGE_BYTES = 16 * 1024 * 1024;

type Place = { path: string } | { host: string; port: number };

const time = Type.Number({ minimum: 0, maximum: 8.6e15 });
const count = Type.Integer({ minimum: 0 });
const address = Type.Integer({ minimum: 0, maximum: 0xffffffff });
const pageFormat = Type.Object({
  version: Type.Literal(1),
  session: Type.String(),
  listeners: Type.Array(Type.String()),
  from: count,
  records: Type.Array(
    Type.Object({
      listener: count,
      atMs: time,
      source: address,
      destination: address,
      requested: Type.Boolean(),
      withheld: Type.Array(count, { minItems: 4 }),
      base64: Type.String(),
    }),
  ),
  more: Type.Boolean(),
  untilMs: time,
  troubles: Type.Array(Type.String()),
});

function placeOf(text: string): Place {
  if (text.includes('/')) return { path: text };
  const [, host = '127.0.0.1', port] = /^(?:\[?(.+?)\]?:)?(\d{1,5})$/.exec(text) ?? [];
  if (Number(port) >= 1 && Number(port) <= 65_535) return { host, port: Number(port) };
  throw new InputError(
    `${JSON.stringify(text)} is no address. Give PORT, HOST:PORT, or a socket's path such as ./feed.sock.`,
  );
}

export async function serveFeed(feed: Feed, address: string): Promise<Server> {
  const server = createServer(({ method, url = '' }, response) => {
    const [path, query] = url.split('?');
    const asked = new URLSearchParams(query);
    const next = Number(asked.get('next'));
    if (method !== 'GET' || path !== '/heard' || !Number.isSafeInteger(next))
      return void response.writeHead(404).end();
    void feed.page({ session: asked.get('session') ?? '', next }).then((page) => {
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(page));
    });
  });
  await once(server.listen(placeOf(address)), 'listening').catch((error: Error) => {
    throw new MachineError(`Cannot serve on ${address}: ${error.message}.`);
  });
  return server;
}

async function pageIn(response: IncomingMessage): Promise<JournalPage> {
  let text = '';
  for await (const chunk of response.setEncoding('utf8')) {
    text += chunk;
    if (text.length > MOST_PAGE_BYTES) break;
  }
  try {
    const page: unknown = JSON.parse(text);
    if (
      Value.Check(pageFormat, page) &&
      page.records.every(({ listener }) => listener < page.listeners.length)
    )
      return page;
  } catch {
    // Reported below, like any other wrong answer.
  }
  throw new Error('what answers there is no stormlab listener');
}

export function httpFeed(address: string, signal: AbortSignal): Feed {
  const place = placeOf(address);
  const target = 'path' in place ? { socketPath: place.path } : place;
  return {
    name: address,
    page: ({ session, next }) =>
      new Promise((resolve, reject) => {
        const path = `/heard?${new URLSearchParams({ session, next: String(next) })}`;
        const request = get({ ...target, path, signal, timeout: TIMEOUT_MS }, (response) => {
          pageIn(response).then(resolve, reject);
        });
        request.on('error', reject).on('timeout', () => request.destroy(new Error('it does not answer')));
      }),
  };
}
