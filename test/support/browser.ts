import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { needs } from './needs.js';

const folders = (process.env.PATH ?? '').split(delimiter);
// Chrome comes before `chromium-browser`, which on Ubuntu starts a snap that cannot read the tests' files.
const executablePath = ['chromium', 'google-chrome', 'chromium-browser']
  .flatMap((name) => folders.map((folder) => join(folder, name)))
  .find(existsSync);

export const needsBrowser = () => needs(executablePath ? null : 'chromium is not installed');

/** It closes with the test. */
export async function openBrowser(t) {
  const browser = await chromium.launch({ executablePath, timeout: 0 });
  t.teardown(() => browser.close());
  return {
    async newPage(options) {
      const page = await browser.newPage(options);
      page.setDefaultTimeout(300_000);
      return page;
    },
  };
}
