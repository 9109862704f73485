import { parentPort, workerData } from 'node:worker_threads';
import { csvRows } from './row-text.js';
import type { Cells } from './table.js';

parentPort?.on('message', (cells: readonly Cells[]) => {
  // A copy, since a small Buffer lies in a pool that cannot be handed over.
  const text = new Uint8Array(csvRows(cells, workerData));
  parentPort?.postMessage(text, [text.buffer]);
});
