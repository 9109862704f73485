import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { gwsweep, run, scratch, write } from '../support/helpers.js';
import { EMRIS } from '../support/specs.js';

const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

test('a report opens offline in Chromium, with its title as text and every label inside its plot', async () => {
  const title = '<img src=x onerror="document.title=1"> & co';
  const histograms = [
    ...EMRIS.histograms,
    {
      of: ['rp', 'e_final'],
      scale: ['log', 'linear'],
      range: [
        [3, 500],
        [0, 1],
      ],
      bins: 20,
    },
  ];
  const out = scratch();
  expect(
    await gwsweep('sweep', [write('spec.json', { ...EMRIS, title, histograms }), '--out', out]),
  ).toMatchObject({ code: 0 });

  const executablePath = process.env.CHROMIUM ?? (await run('which', ['chromium'])).stdout.trim();
  const browser = await chromium.launch({ executablePath, args: QUIET });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const events = [];
  page.on('request', (request) => events.push(request.url())).on('pageerror', (error) => events.push(error));
  const address = pathToFileURL(join(out, 'report.html')).href;
  await page.goto(address);
  expect([await page.title(), await page.textContent('h1'), events]).toEqual([title, title, [address]]);

  const clipped = await page.$$eval('.figures > svg', (plots) =>
    plots.map((plot) => {
      const frame = plot.getBoundingClientRect();
      const isOutside = ({ left, right, top, bottom }) =>
        left < frame.left - 1 || right > frame.right + 1 || top < frame.top - 1 || bottom > frame.bottom + 1;
      return [...plot.querySelectorAll('text')]
        .filter((text) => isOutside(text.getBoundingClientRect()))
        .map((text) => text.textContent);
    }),
  );
  expect(clipped).toEqual([[], []]);

  await page.goto(pathToFileURL(join(out, 'histogram-0-t.svg')).href);
  expect(
    await page.evaluate(() => [document.documentElement.tagName, document.querySelector('parsererror')]),
  ).toEqual(['svg', null]);
});
