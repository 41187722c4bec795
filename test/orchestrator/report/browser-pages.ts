import { pathToFileURL } from 'node:url';
import { openBrowser } from '../../support/browser.js';

export const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true };

/** One browser for a test. A page that logs, throws or asks the network for anything fails it. */
export async function pagesOf(t) {
  const browser = await openBrowser(t);
  return async (t, file, options = {}) => {
    const page = await browser.newPage(options);
    page.on('console', (message) => t.fail(message.text()));
    page.on('pageerror', (error) => t.fail(error.message));
    page.on('request', (request) => request.isNavigationRequest() || t.fail(request.url()));
    t.teardown(() => page.close());
    await page.goto(pathToFileURL(file).href);
    const texts = async (selector) =>
      (await page.locator(selector).allTextContents()).map((text) => text.trim());
    return { page, texts };
  };
}

/** Of a colour such as "#14468f" or "rgb(20, 70, 143)", from 0 for black to 1 for white. */
export function lightnessOf(colour) {
  const parts = colour.startsWith('#')
    ? colour.match(/\w\w/g).map((hex) => parseInt(hex, 16))
    : colour.match(/\d+/g);
  return (0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2]) / 255;
}

/** The texts of the figures that are shown which are under 10 px high, or reach beyond their figure. */
export const illegibleTexts = (page) =>
  page.locator('figure svg:visible').evaluateAll((figures) =>
    figures.flatMap((svg) => {
      const frame = svg.getBoundingClientRect();
      return [...svg.querySelectorAll('text')].flatMap((text) => {
        const { left, right, width } = text.getBoundingClientRect();
        const size = parseFloat(globalThis.getComputedStyle(text).fontSize) * text.getScreenCTM().a;
        return width > 0 && (size < 10 || left < frame.left - 1 || right > frame.right + 1)
          ? text.textContent
          : [];
      });
    }),
  );
