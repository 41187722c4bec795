import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Table } from '../../daemon/api.js';
import { RTPROT_OSPF } from '../../linux/routes.js';
import type { RouterConfig } from '../../ospf/config.js';
import { Children } from '../children.js';
import { ConfigRejected, withoutKeys, type Remark } from '../config-file.js';
import { Console } from '../console.js';
import type { Peer } from '../peer.js';
import { FRR_STATE_FOLDER } from '../system-files.js';
import { versionOf } from '../version.js';
import { bfdStatements } from './bfd.js';
import { changesBetween, frrStatements, redistributed } from './config.js';
import type { Statement } from './config.js';
import { ExternalRoutes, NETLINK_BUFFER_BYTES } from './external-routes.js';
import { FRR_PROGRAMS } from './programs.js';
import { StubAddresses } from './stubs.js';
import { applyUserLines } from './user-lines.js';
import { END_OF_ANSWER, FOLDER, OSPFD_SOCKET } from './vty.js';

/** The kernel sends no notification for routes that go with their next-hop object, so the observer would miss them. */
const ZEBRA_CONFIG = 'no zebra nexthop kernel enable\n';

const SHOW: Record<Table, string> = {
  neighbors: 'show ip ospf neighbor',
  database: 'show ip ospf database',
  routes: 'show ip ospf route',
  interfaces: 'show ip ospf interface',
  counters: 'show ip ospf interface traffic',
};

export class Frr implements Peer {
  readonly routeProtocol = RTPROT_OSPF;
  private readonly children = new Children();
  private readonly stubs = new StubAddresses();
  private readonly externals = new ExternalRoutes();
  private readonly routeMapPlaces = new Map<string, number>();
  private connecting = new AbortController();
  private zebra!: Console;
  private console!: Console;
  /** Null until BFD is first used. */
  private bfdd: { console: Console; statements: Statement[] } | null = null;
  private statements: Statement[] = [];
  private routerId = 0;
  private userLines = '';

  version(): string {
    return versionOf(FRR_PROGRAMS.ospfd);
  }

  async tryOut(config: RouterConfig, userLines: string): Promise<Remark[]> {
    this.userLines = userLines;
    try {
      await this.launchAll(false);
      await this.configureBfd(bfdStatements(config));
      await this.configure(frrStatements(config, new Map()));
      return await this.applyUserLines();
    } finally {
      await this.crash();
    }
  }

  async start(config: RouterConfig, afterGracefulStop: boolean): Promise<void> {
    await this.launchAll(afterGracefulStop);
    this.statements = [];
    this.routerId = config.routerId;
    await this.apply(config, true);
  }

  update(config: RouterConfig): Promise<void> {
    return this.apply(config, false);
  }

  private async launchAll(afterGracefulStop: boolean): Promise<void> {
    const { signal } = (this.connecting = new AbortController());
    if (!afterGracefulStop) {
      this.bfdd = null;
      rmSync(FOLDER, { recursive: true, force: true });
      mkdirSync(FOLDER);
      // FRR 10 would take what it finds there as a reason to restart gracefully, even after a crash.
      for (const name of readdirSync(FRR_STATE_FOLDER))
        rmSync(`${FRR_STATE_FOLDER}/${name}`, { recursive: true });
      this.launch('zebra', ZEBRA_CONFIG, ['--nl-bufsize', String(NETLINK_BUFFER_BYTES)]);
      this.zebra = await Console.open(`${FOLDER}/zebra.vty`, END_OF_ANSWER, signal);
    }
    signal.throwIfAborted();
    // A fault in a file would be passed over, whereas each command gets an answer.
    this.launch('ospfd', '', []);
    this.console = await Console.open(OSPFD_SOCKET, END_OF_ANSWER, signal);
    await this.run('enable');
  }

  private async applyUserLines(): Promise<Remark[]> {
    if (this.userLines === '') return [];
    await this.zebra.ask('enable\0');
    return applyUserLines(this.userLines, [
      this.console,
      this.zebra,
      ...(this.bfdd ? [this.bfdd.console] : []),
    ]);
  }

  private async apply(config: RouterConfig, isStart: boolean): Promise<void> {
    const statements = frrStatements(config, this.routeMapPlaces);
    for (const name of this.stubs.makeDevices(config)) await this.untilZebraKnows(name);
    this.stubs.setAddresses(config);
    await this.externals.removeAllBut(redistributed(config));
    await this.configureBfd(bfdStatements(config));
    await this.configure(changesBetween(this.statements, statements));
    if (isStart) await this.applyUserLines();
    if (config.routerId !== this.routerId) await this.run('clear ip ospf process');
    this.statements = statements;
    this.routerId = config.routerId;
    await this.externals.add(redistributed(config));
  }

  /** bfdd outlives a graceful stop, as zebra does. */
  private async configureBfd(statements: Statement[]): Promise<void> {
    if (statements.length === 0) return;
    if (!this.bfdd) {
      this.connecting.signal.throwIfAborted();
      this.launch('bfdd', '', []);
      const console = await Console.open(`${FOLDER}/bfdd.vty`, END_OF_ANSWER, this.connecting.signal);
      await console.ask('enable\0');
      this.bfdd = { console, statements: [] };
    }
    await this.configure(changesBetween(this.bfdd.statements, statements), this.bfdd.console);
    this.bfdd.statements = statements;
  }

  async prepareRestart(): Promise<void> {
    await this.run('graceful-restart prepare ip ospf');
  }

  /** zebra stays, and holds the routes for the grace period. */
  stopGracefully(): Promise<void> {
    return this.children.end(FRR_PROGRAMS.ospfd);
  }

  async crash(): Promise<void> {
    this.connecting.abort();
    await Promise.all(Object.values(FRR_PROGRAMS).map((program) => this.children.end(program)));
  }

  show(table: Table): Promise<string> {
    return this.run(SHOW[table]);
  }

  /** zebra reads devices and addresses from different sockets, and drops an address that comes before its device. */
  private async untilZebraKnows(device: string): Promise<void> {
    while (!(await this.zebra.ask(`show interface ${device}\0`)).includes('line protocol is up'))
      await sleep(10);
  }

  private launch(daemon: keyof typeof FRR_PROGRAMS, config: string, more: string[]): void {
    const file = `${FOLDER}/${daemon}.conf`;
    writeFileSync(file, config);
    const flags = ['--user', 'root', '--group', 'root', '--vty_port', '0', '--config_file', file];
    this.children.start(FRR_PROGRAMS[daemon], [
      ...flags,
      // Another build may have other defaults.
      ...['--vty_socket', FOLDER, '--socket', `${FOLDER}/zserv.api`, '--pid_file', `${FOLDER}/${daemon}.pid`],
      '--log',
      'stdout',
      '--log-level',
      'errors',
      ...more,
    ]);
  }

  private async configure(changes: Omit<Statement, 'undo'>[], console = this.console): Promise<void> {
    if (changes.length === 0) return;
    await this.run('configure terminal', console);
    let context: string[] = [];
    for (const { within, line } of changes) {
      if (within.join() !== context.join())
        for (const command of [...context.map(() => 'exit'), ...within]) await this.run(command, console);
      context = within;
      // FRR reports success for a value that it has replaced with another, and says so in a line like this.
      await this.run(line, console, /^%/m);
    }
    await this.run('end', console);
  }

  private async run(command: string, console = this.console, complaint?: RegExp): Promise<string> {
    const answer = await console.ask(`${command}\0`);
    const text = answer.slice(0, -4);
    if (answer.endsWith('\0') && !complaint?.test(text)) return text;
    const words = withoutKeys(`FRR refused "${command}": ${text.trim()}`, () => '...');
    throw new ConfigRejected({ line: null, words });
  }
}
