/**
 * Follows the pages as a reader would, against the packed package (so `make build` comes first).
 *
 * In an `sh` block each stormlab command is run, and must exit with 0 unless it says "# exits with N". A `text`
 * block after it holds lines of its output, with … for what may vary. A block with a file's name after its language
 * is saved under that name. Scenarios are validated, and `js` is run. `<!-- not run -->` above a block leaves it out.
 */

import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { PACKAGE_ROOT } from '../orchestrator/package-root.js';
import { projectWithPackage } from './support/installed.js';

const read = (page) => readFileSync(join(PACKAGE_ROOT, page), 'utf8');
const { at, home, command } = await projectWithPackage(t);
mkdirSync(at('bin'));
chmodSync(command, 0o755);
symlinkSync(command, at('bin/stormlab'));

function blocksOf(page) {
  const blocks = [...read(page).matchAll(/(<!-- not run -->\s*)?^```(\w+) ?(\S*)\n([^]*?)^```/gm)];
  return blocks.map(([, leftOut, language, file, text]) => ({
    language: leftOut ? null : language,
    file,
    text,
  }));
}

const commandsIn = (text) =>
  text
    .replaceAll('\\\n', '')
    .split('\n')
    .filter((line) => /^(npx )?stormlab /.test(line));

function shows(output, line) {
  const pattern = line
    .trim()
    .replace(/[.*+?^${}()|[\]\\]/g, '\\$&')
    .replace(/ +/g, ' +')
    .replaceAll('…', '.*');
  return new RegExp(pattern).test(output);
}

async function follow(t, page) {
  const cwd = at(page);
  for (const folder of ['scenarios', 'examples'])
    cpSync(join(home, folder), join(cwd, folder), { recursive: true });
  const env = { PATH: at('bin') + delimiter + process.env.PATH };
  async function shell(line) {
    const { exitCode, all } = await execa('sh', ['-c', line.replace(/^npx /, '')], {
      cwd,
      env,
      all: true,
      reject: false,
      stdin: 'ignore',
    });
    t.equal(exitCode, Number(/# exits with (\d+)/.exec(line)?.[1] ?? 0), line, { all });
    return all;
  }
  let output = '';
  for (const { language, file, text } of blocksOf(page)) {
    if (language === 'text' && output) {
      for (const line of text.split('\n').filter(Boolean)) t.ok(shows(output, line), line, { output });
    }
    output = '';
    if (file) writeFileSync(join(cwd, file), text);
    else if (language === 'sh') for (const line of commandsIn(text)) output += await shell(line);
    else if (language === 'js') {
      writeFileSync(join(cwd, 'example.mjs'), text);
      output = await shell('node example.mjs');
    } else if (/^(jsonc?|yaml)$/.test(language) && /^(\{[^]*)?"?topology"?:/m.test(text)) {
      writeFileSync(join(cwd, `example.${language}`), text);
      await shell(`stormlab validate example.${language}`);
    }
  }
}

const pages = [
  'README.md',
  ...readdirSync(join(PACKAGE_ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

for (const page of ['README.md', 'docs/guide.md', 'docs/api.md', 'docs/plugins.md', 'docs/ci.md'])
  t.test(page, (t) => follow(t, page));

t.test('every link between pages leads somewhere', async (t) => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(PACKAGE_ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  t.same(broken, []);
});
