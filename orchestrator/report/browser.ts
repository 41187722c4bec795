/** The one script of a report, which runs in the browser: it saves figures and drives the replay. */

/** Routers have a character each, which indexes `fills`; links are listed where they are not as they should be. */
export interface ReplayData {
  fills: string[];
  strokes: Record<'up' | 'down' | 'notFull', Record<string, string>>;
  frames: { title: string; load: string; queue: string; down: number[]; notFull: number[] }[];
}

// The compiler is set up for Node, so the little of the DOM that is needed is declared here.
interface Part {
  textContent: string;
  value: string;
  hidden: boolean;
  dataset: Record<string, string>;
  querySelector(selector: string): Part;
  querySelectorAll(selector: string): Iterable<Part>;
  closest(selector: string): Part;
  setAttribute(name: string, value: string): void;
  addEventListener(type: string, listener: () => void): void;
  click(): void;
}
declare const document: Part & { createElement(tag: string): Part };
declare const XMLSerializer: new () => { serializeToString(part: Part): string };

const FRAME_MS = 90;

function save(button: Part): void {
  const svg = new XMLSerializer().serializeToString(button.closest('figure').querySelector('svg'));
  const link = document.createElement('a');
  link.setAttribute('href', URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' })));
  link.setAttribute('download', button.dataset.file);
  link.click();
}

function driveReplay(replay: Part): void {
  const { fills, strokes, frames } = JSON.parse(replay.querySelector('script').textContent) as ReplayData;
  const [slider, play, measure] = ['input', '.play', 'select'].map((selector) =>
    replay.querySelector(selector),
  );
  const routers = [...replay.querySelectorAll('[data-router]')];
  const links = [...replay.querySelectorAll('[data-link]')];
  const drawn = new Map<Part, object>();
  let timer: ReturnType<typeof setInterval> | undefined;

  const draw = (): void => {
    const frame = frames[Number(slider.value)];
    const levels = measure.value === 'load' ? frame.load : frame.queue;
    const [down, notFull] = [new Set(frame.down), new Set(frame.notFull)];
    routers.forEach((router, index) => router.setAttribute('fill', fills[Number(levels[index])]));
    for (const link of links) {
      const index = Number(link.dataset.link);
      const stroke = strokes[down.has(index) ? 'down' : notFull.has(index) ? 'notFull' : 'up'];
      if (drawn.get(link) === stroke) continue;
      drawn.set(link, stroke);
      for (const [name, value] of Object.entries(stroke)) link.setAttribute(name, value);
    }
    for (const scale of replay.querySelectorAll('[data-scale]'))
      scale.setAttribute('display', scale.dataset.scale === measure.value ? 'inline' : 'none');
    replay.querySelector('[data-title]').textContent = frame.title;
    slider.setAttribute('aria-valuetext', frame.title);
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

  let moved = false;
  slider.addEventListener('input', () => {
    moved = true;
    pause();
    draw();
  });
  measure.addEventListener('change', draw);
  play.addEventListener('click', () => {
    if (timer) return pause();
    if (!moved || Number(slider.value) >= frames.length - 1) slider.value = '0';
    [moved, timer, play.textContent] = [true, setInterval(advance, FRAME_MS), 'Pause'];
    draw();
  });
  draw();
}

for (const button of document.querySelectorAll('[data-file]'))
  button.addEventListener('click', () => save(button));
for (const replay of document.querySelectorAll('.replay')) driveReplay(replay);
for (const control of document.querySelectorAll('.control')) control.hidden = false;
