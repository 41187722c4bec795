/** The one script of a page, which runs in the browser: it saves figures and drives the replay. */

export type LinkState = 'up' | 'down' | 'notFull';

/** Routers have a character each, which indexes `fills`; links are listed where they are not as they should be. */
export interface ReplayData {
  fills: string[];
  strokes: Record<LinkState, Record<string, string>>;
  frames: {
    seconds: number;
    /** In two parts, which a narrow figure sets on two lines. */
    title: string[];
    /** The names of what is down. */
    troubles: string;
    load: string;
    queue: string;
    down: number[];
    notFull: number[];
  }[];
}

// The compiler is set up for Node, so the little of the DOM that is needed is declared here.
interface Part {
  textContent: string;
  value: string;
  hidden: boolean;
  disabled: boolean;
  open: boolean;
  dataset: Record<string, string>;
  querySelector(selector: string): Part;
  querySelectorAll(selector: string): Iterable<Part>;
  closest(selector: string): Part | null;
  getAttribute(name: string): string;
  setAttribute(name: string, value: string): void;
  addEventListener(type: string, listener: (event: { clientX: number; clientY: number }) => void): void;
  append(part: Part): void;
  scrollIntoView(options: object): void;
  click(): void;
}
declare const window: Part & { location: { hash: string } };
declare const document: Part & {
  createElement(tag: string): Part;
  getElementById(id: string): Part | null;
  elementFromPoint(x: number, y: number): Part | null;
};
declare const Option: new (text: string, value: string) => Part;
declare const XMLSerializer: new () => { serializeToString(part: Part): string };

const FRAME_MS = 90;
/** How far from a link a finger may land, in pixels. */
const REACH = 12;
const STATE_WORDS = { up: 'up', down: 'down', notFull: 'short of an adjacency' };

const all = (within: Part, selector: string): Part[] => [...within.querySelectorAll(selector)];
const nameOf = (part: Part): string => part.querySelector('title').textContent;
const keyOf = ({ dataset }: Part): string =>
  'path' in dataset ? `path="${dataset.path}"` : `router="${dataset.router}"`;

function save(button: Part): void {
  const drawing = button.closest('figure')?.querySelector(`.${button.dataset.size} svg`);
  if (!drawing) return;
  const svg = new XMLSerializer().serializeToString(drawing);
  const link = document.createElement('a');
  link.setAttribute('href', URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' })));
  link.setAttribute('download', button.dataset.file);
  link.click();
}

function partNear(x: number, y: number): Part | null {
  for (let distance = 0; distance <= REACH; distance++) {
    for (let angle = 0; angle < 2 * Math.PI; angle += Math.PI / 4) {
      const under = document.elementFromPoint(x + distance * Math.cos(angle), y + distance * Math.sin(angle));
      const part = under?.closest('[data-path], [data-router]');
      if (part) return part;
    }
  }
  return null;
}

function outlineOf(part: Part): string {
  if ('path' in part.dataset) return part.getAttribute('d');
  const [x, y, radius] = ['cx', 'cy', 'r'].map((name) => Number(part.getAttribute(name)));
  return `M${x},${y - radius}a${radius},${radius} 0 1 0 0.01,0`;
}

/** Marks and names the link or router that is tapped on a map, or chosen from its list. */
function offerNames(map: Part): { mark(link: string): void; redraw(): void } {
  const list = map.querySelector('.names');
  const [links, routers] = ['path', 'router'].map((key) => all(map, `.wide [data-${key}]`));
  for (const [label, parts] of Object.entries({ Links: links, Routers: routers })) {
    const group = document.createElement('optgroup');
    group.setAttribute('label', label);
    for (const part of parts) group.append(new Option(nameOf(part), keyOf(part)));
    list.append(group);
  }
  const redraw = (): void => {
    for (const svg of all(map, 'figure svg')) {
      const part = list.value === '' ? null : svg.querySelector(`[data-${list.value}]`);
      const state = part?.dataset.state ? `: ${part.dataset.state}` : '';
      svg.querySelector('[data-halo]').setAttribute('d', part ? outlineOf(part) : '');
      svg.querySelector('[data-marked]').textContent = part ? nameOf(part) + state : '';
    }
  };
  const choose = (part: Part | null | undefined): void => {
    list.value = part ? keyOf(part) : '';
    redraw();
  };
  list.addEventListener('change', redraw);
  for (const svg of all(map, 'figure svg'))
    svg.addEventListener('click', ({ clientX, clientY }) => choose(partNear(clientX, clientY)));
  return { mark: (name) => choose(links.find((link) => nameOf(link) === name)), redraw };
}

function driveReplay(replay: Part, names: ReturnType<typeof offerNames>): void {
  const { fills, strokes, frames } = JSON.parse(replay.querySelector('script').textContent) as ReplayData;
  const [slider, play, measure] = ['input', '.play', '.measure'].map((selector) =>
    replay.querySelector(selector),
  );
  const [routers, links] = ['router', 'path'].map((key) => all(replay, `[data-${key}]`));
  let timer: ReturnType<typeof setInterval> | undefined;
  let moved = false;

  const draw = (): void => {
    const frame = frames[Number(slider.value)];
    const levels = measure.value === 'load' ? frame.load : frame.queue;
    const [down, notFull] = [new Set(frame.down), new Set(frame.notFull)];
    for (const router of routers)
      router.setAttribute('fill', fills[Number(levels[Number(router.dataset.router)])]);
    for (const link of links) {
      const index = Number(link.dataset.path);
      const state = down.has(index) ? 'down' : notFull.has(index) ? 'notFull' : 'up';
      if (link.dataset.state === STATE_WORDS[state]) continue;
      link.dataset.state = STATE_WORDS[state];
      for (const [name, value] of Object.entries(strokes[state])) link.setAttribute(name, value);
    }
    for (const scale of all(replay, '[data-scale]'))
      scale.setAttribute('display', scale.dataset.scale === measure.value ? 'inline' : 'none');
    const title = frame.title.join(' ').trim();
    for (const line of all(replay, '[data-title]'))
      line.textContent = line.dataset.title === '' ? title : frame.title[Number(line.dataset.title)];
    replay.querySelector('.troubles').textContent = frame.troubles;
    slider.setAttribute('aria-valuetext', title);
    names.redraw();
  };
  const pause = (): void => {
    clearInterval(timer);
    [timer, play.textContent] = [undefined, 'Play'];
  };
  const advance = (): void => {
    slider.value = String(Number(slider.value) + 1);
    if (Number(slider.value) >= frames.length - 1) pause();
    draw();
  };
  const rest = (): void => {
    moved = true;
    pause();
    draw();
  };

  slider.addEventListener('input', rest);
  measure.addEventListener('change', draw);
  play.addEventListener('click', () => {
    if (timer) return pause();
    if (!moved || Number(slider.value) >= frames.length - 1) slider.value = '0';
    [moved, timer, play.textContent] = [true, setInterval(advance, FRAME_MS), 'Pause'];
    draw();
  });
  for (const source of all(document, '[data-seconds]')) {
    source.disabled = false;
    source.addEventListener('click', () => {
      const holding = frames.findIndex(({ seconds }) => seconds >= Number(source.dataset.seconds));
      slider.value = String(holding < 0 ? frames.length - 1 : holding);
      rest();
      names.mark(source.dataset.link);
      replay.scrollIntoView({ block: 'start' });
    });
  }
  // After Back, a browser may put the controls as they were left, and tell no listener of it.
  window.addEventListener('pageshow', () => setTimeout(draw));
  draw();
}

/** Not every browser opens a folded table for a link that leads into it. */
function unfoldTarget(): void {
  const target = document.getElementById(window.location.hash.slice(1));
  const folded = target?.closest('details');
  if (!folded || folded.open) return;
  folded.open = true;
  target?.scrollIntoView({ block: 'center' });
}

for (const button of all(document, '[data-file]')) button.addEventListener('click', () => save(button));
for (const map of all(document, '.map')) {
  const [names, replay] = [offerNames(map), map.closest('.replay')];
  if (replay) driveReplay(replay, names);
}
for (const control of all(document, '.control')) control.hidden = false;
window.addEventListener('hashchange', unfoldTarget);
unfoldTarget();
