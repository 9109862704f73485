// The entry point of the process that holds the device. Drivers read their settings when a process starts,
// write to its stderr, and can crash it; apart from the main process, none of that reaches the user.

import { messageOf } from '../../base/errors.js';
import { listAdapters, requestAdapter } from './dawn.js';
import { Device } from './device.js';
import type { DeviceService, Request, Response } from './protocol.js';

let device: Device;

const service: DeviceService = {
  listAdapters,
  async open(flags) {
    const adapter = await requestAdapter(flags);
    if (adapter === null) throw new Error('the adapter is gone');
    device = new Device(await adapter.requestDevice());
  },
  compile: (program, source, lists) => device.compile(program, source, lists),
  release: async (program) => device.release(program),
  run: (dispatch) => device.run(dispatch),
  destroy: async () => device.destroy(),
};

let unanswered = 0;
let isResting = false;
const idle = new Int32Array(new SharedArrayBuffer(4));

/** Dawn polls the device in a tight loop while a read is pending, on a core that a software adapter needs. */
function rest(): void {
  isResting = unanswered > 0;
  if (!isResting) return;
  Atomics.wait(idle, 0, 0, 0.2);
  setImmediate(rest);
}

process.on('message', async ({ id, method, args }: Request) => {
  unanswered++;
  if (!isResting) {
    isResting = true;
    setImmediate(rest);
  }
  const call = service[method] as (...values: readonly unknown[]) => Promise<unknown>;
  const response = await call(...args).then(
    (value): Response => ({ id, value }),
    (error): Response => ({ id, error: messageOf(error) }),
  );
  unanswered--;
  process.send?.(response);
});

// Ctrl-C and schedulers signal the whole group. The main process saves its work first, and then lets go.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGUSR1'] as const) process.on(signal, () => {});
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
