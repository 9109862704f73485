import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const parent: string = join(dirname(fileURLToPath(import.meta.url)), '..', '..');

/** This file runs from src/ under the test runner, and from dist/src/ everywhere else. */
const root: string = existsSync(join(parent, 'package.json')) ? parent : dirname(parent);

export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export const VERSION: string = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;

/** Where Node would look for a package, from gwsweep's folder and from the working one. */
export function packageFolders(name: string): string[] {
  const bases = [packagePath('package.json'), join(process.cwd(), 'package.json')];
  return bases
    .flatMap((base) => createRequire(base).resolve.paths(name) ?? [])
    .map((folder) => join(folder, name));
}
