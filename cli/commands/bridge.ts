import type { CommandModule } from 'yargs';
import { InputError } from '../../src/base/errors.js';
import { serve } from '../../src/bridge/serve.js';
import { defineCommand } from '../command.js';

export const command: CommandModule = defineCommand({
  command: 'bridge',
  describe: 'Serve the Python package, which starts this itself',
  builder: (yargs) => yargs.example('$0 bridge', 'With pipes for stdin and stdout; see docs/python.md'),
  async handler() {
    if (process.stdin.isTTY) throw new InputError('bridge is for the Python package, and cannot be typed to');
    const replies = process.stdout;
    // What a user's formula prints must not get among the frames.
    Object.defineProperty(process, 'stdout', { value: process.stderr });
    await serve(process.stdin, replies);
    process.exit();
  },
});
