// Runs whole commands, as a user would, and measures them from outside.

import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { packagePath } from '../src/base/package.js';

export interface Finished {
  readonly stdout: string;
  readonly seconds: number;
  /** The sum of the high-water marks of the process and its children. 0 where there is no /proc. */
  readonly megabytes: number;
}

function readOr(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    // The process has just ended.
    return '';
  }
}

function treeMegabytes(pid: number | string): number {
  const own = Number(/VmHWM:\s*(\d+)/.exec(readOr(`/proc/${pid}/status`))?.[1] ?? 0) / 1024;
  const children = readOr(`/proc/${pid}/task/${pid}/children`).split(' ').filter(Boolean);
  return children.reduce((sum, child) => sum + treeMegabytes(child), own);
}

export function run(program: string, args: readonly string[]): Promise<Finished> {
  const began = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  let [stdout, stderr, megabytes] = ['', '', 0];
  child.stdout.on('data', (text) => {
    stdout += text;
  });
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  const watch = setInterval(() => {
    megabytes = Math.max(megabytes, treeMegabytes(child.pid as number));
  }, 100);
  return new Promise<Finished>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code) => {
      if (code === 0) resolve({ stdout, seconds: (performance.now() - began) / 1000, megabytes });
      else reject(new Error(`${program} ${args.join(' ')} failed: ${stderr}`));
    });
  }).finally(() => clearInterval(watch));
}

export function gwsweep(...args: string[]): Promise<Finished> {
  return run(process.execPath, [packagePath('dist/cli/main.js'), ...args]);
}
