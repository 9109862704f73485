// The package as users get it, outside the checkout.

import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/base/package.js';
import { PYTHON, readJson, run, scratch, write } from '../support/helpers.js';
import { BINARIES } from '../support/specs.js';

async function install(source) {
  const cwd = scratch();
  writeFileSync(join(cwd, 'package.json'), '{}');
  expect(await run('npm', ['install', '--prefer-offline', '--no-audit', source], { cwd })).toMatchObject({
    code: 0,
  });
  // npm has put the checkout's Deno on the PATH.
  const folders = process.env.PATH.split(delimiter).filter((folder) => !existsSync(join(folder, 'deno')));
  const env = { ...process.env, PATH: folders.join(delimiter) };
  const npx = (...args) => run('npx', ['--no', '--', 'gwsweep', ...args], { cwd, env });
  const spec = write('spec.json', BINARIES);
  expect(await npx('sweep', spec, '--out', 'gpu')).toMatchObject({ code: 0 });
  expect(readJson(cwd, 'gpu/summary.json')).toMatchObject({ backend: 'gpu', count: BINARIES.samples });
  return { cwd, npx, spec };
}

test('from a git URL, the command runs on WGSL and the library loads', async () => {
  const { cwd } = await install(`git+${pathToFileURL(packagePath()).href.replace(/\/$/, '')}`);
  const { stdout } = await run(process.execPath, ['node_modules/gwsweep/examples/library.mjs'], { cwd });
  expect(stdout).toMatch(/\d+ of a million/);
});

test('from a tarball, the command runs on WGSL, Python finds it, and it does without gpu.js and without Dawn', async () => {
  const packed = scratch();
  await run('npm', ['pack', '--pack-destination', packed]);
  const { cwd, npx, spec } = await install(join(packed, readdirSync(packed)[0]));

  expect(await npx('sweep', 'node_modules/gwsweep/examples/gas-drag.yaml', '--backend', 'gpu')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/npm install .*gpu\.js/),
  });

  const code = "import gwsweep; print(gwsweep.evaluate('peters', dict(m1=1, m2=1, a='1au', e=0.9))['r'][0])";
  const python = await run(PYTHON, ['-c', code], { cwd: join(cwd, 'node_modules/gwsweep/python') });
  expect(Number(python.stdout)).toBeCloseTo(4.235318, 6);

  const binaries = join(cwd, 'node_modules/webgpu/dist');
  for (const name of readdirSync(binaries, { recursive: true }).filter((file) => file.endsWith('.node')))
    rmSync(join(binaries, name));
  expect(await npx('sweep', spec, '--out', 'cpu')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("Dawn's binary"),
  });
  expect(readJson(cwd, 'cpu/summary.json')).toMatchObject({ backend: 'cpu', count: BINARIES.samples });
});
