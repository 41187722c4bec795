import { BFD_FLAG, decodeBfd } from '../wire/bfd.js';
import type { Timer } from '../work/scheduler.js';
import type { BfdRequest, SessionId, SessionSettings } from './api.js';
import { Session } from './session.js';
import type { SessionHost } from './session.js';

/** RFC 5881 §4. */
const FIRST_PORT = 49_152;
const PORTS = 16_384;

const keyOf = (iface: number, neighbor: number): number => iface * 2 ** 32 + neighbor;

/** A router's sessions, on whichever processor runs them. */
export class Sessions {
  private readonly byDiscriminator = new Map<number, Session>();
  /** The neighbour is 0 here where the link can have no other. */
  private readonly byPlace = new Map<number, Session>();
  /** Those that have outlived OSPF, and that it has not opened again. */
  private readonly unclaimed = new Set<Session>();
  private readonly expiry: Timer;
  private lastDiscriminator: number;

  constructor(private readonly host: SessionHost) {
    this.lastDiscriminator = Math.floor(host.random() * 2 ** 31);
    this.expiry = host.scheduler.timer(() => this.unclaimed.forEach((session) => this.close(session)));
  }

  request(request: BfdRequest): void {
    if (request.type === 'open') return this.open(request.session);
    if (request.type === 'close') return this.close(this.find(request.session));
    for (const session of this.byPlace.values()) {
      if (request.keepForMs > 0 && session.state === 'Up') this.unclaimed.add(session);
      else this.remove(session);
    }
    this.expiry.after(request.keepForMs);
  }

  /** A UDP datagram that came with a TTL of 255. Says whether a session took it. */
  receive(iface: number, source: number, destination: number, bytes: Uint8Array): boolean {
    const control = decodeBfd(bytes, source, destination);
    if (!control || control.flags & BFD_FLAG.authenticated) return false;
    const session = control.yourDiscriminator
      ? this.byDiscriminator.get(control.yourDiscriminator)
      : this.find({ interface: iface, neighbor: source });
    if (session?.settings.interface !== iface) return false;
    session.receive(control);
    return true;
  }

  private find({ interface: iface, neighbor }: SessionId): Session | undefined {
    return this.byPlace.get(keyOf(iface, neighbor)) ?? this.byPlace.get(keyOf(iface, 0));
  }

  private open(settings: SessionSettings): void {
    const held = this.find(settings);
    if (held) {
      held.settings = settings;
      if (this.unclaimed.delete(held)) held.report();
      return;
    }
    const discriminator = ++this.lastDiscriminator;
    const session = new Session(this.host, settings, discriminator, FIRST_PORT + (discriminator % PORTS));
    this.byDiscriminator.set(discriminator, session);
    this.byPlace.set(keyOf(settings.interface, settings.isShared ? settings.neighbor : 0), session);
  }

  private close(session: Session | undefined): void {
    session?.shutDown();
    if (session) this.remove(session);
  }

  private remove(session: Session): void {
    const { interface: iface, neighbor } = session.settings;
    session.stop();
    this.byDiscriminator.delete(session.discriminator);
    if (!this.byPlace.delete(keyOf(iface, neighbor))) this.byPlace.delete(keyOf(iface, 0));
    this.unclaimed.delete(session);
  }
}
