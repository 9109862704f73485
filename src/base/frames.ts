// Messages with raw arrays in them, over any stream of bytes. A frame is the length of its JSON as four bytes, little-endian,
// the JSON, and then the bytes of each array that the JSON stands for as { "$array": TYPE, "bytes": N }.

import type { Readable, Writable } from 'node:stream';

const ARRAYS = { Float64Array, Float32Array, Uint32Array, Uint8Array } as const;
type ArrayName = keyof typeof ARRAYS | 'ArrayBuffer';

interface Placeholder {
  readonly $array: ArrayName;
  readonly bytes: number;
}

export function writeFrame(stream: Writable, message: unknown): void {
  const parts: Uint8Array[] = [];
  const json = JSON.stringify(message, (_, value) => {
    const isView = ArrayBuffer.isView(value);
    if (!isView && !(value instanceof ArrayBuffer)) return value;
    parts.push(isView ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : new Uint8Array(value));
    return { $array: value.constructor.name, bytes: value.byteLength };
  });
  const head = Buffer.from(`    ${json}`);
  head.writeUInt32LE(head.length - 4);
  stream.cork();
  for (const part of [head, ...parts]) if (part.length > 0) stream.write(part);
  stream.uncork();
}

/** Yields each buffer that the next bytes must fill. */
function* frameReader<Message>(onMessage: (message: Message) => void): Generator<Uint8Array, never> {
  for (;;) {
    const length = new Uint8Array(4);
    yield length;
    const json = Buffer.allocUnsafe(new DataView(length.buffer).getUint32(0, true));
    yield json;
    const parts: Uint8Array[] = [];
    const message = JSON.parse(json.toString(), (_, value) => {
      if (typeof value?.$array !== 'string') return value;
      const { $array: name, bytes }: Placeholder = value;
      const buffer = new ArrayBuffer(bytes);
      if (bytes > 0) parts.push(new Uint8Array(buffer));
      return name === 'ArrayBuffer' ? buffer : new ARRAYS[name](buffer);
    });
    yield* parts;
    onMessage(message);
  }
}

export function readFrames<Message>(stream: Readable, onMessage: (message: Message) => void): void {
  const reader = frameReader(onMessage);
  let [target, filled] = [reader.next().value, 0];
  stream.on('data', (data: Uint8Array) => {
    for (let taken = 0; taken < data.length; ) {
      const count = Math.min(data.length - taken, target.length - filled);
      target.set(data.subarray(taken, taken + count), filled);
      taken += count;
      filled += count;
      if (filled === target.length) [target, filled] = [reader.next().value, 0];
    }
  });
}
