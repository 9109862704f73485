// Bytes to text and lines, for specs, tables and noise curves alike.

import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../base/errors.js';
import { readFailure } from '../base/files.js';
import { formatCount } from '../units/numbers.js';

const LINE_BREAK = /\r\n|\n|\r/;
const LONGEST_LINE = 4e6;

/** A byte-order mark decides. Without one, UTF-16 shows as a zero in every other byte. */
function detectEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb) return 'utf-8';
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return 'utf-16be';
  return undefined;
}

function decoderFor(firstBytes: Uint8Array, stated: string | undefined): TextDecoder {
  try {
    return new TextDecoder(detectEncoding(firstBytes) ?? stated ?? 'utf-8', { fatal: true });
  } catch {
    throw new InputError(
      `unknown encoding "${stated}". Common ones: utf-8, windows-1252, latin1, macintosh, utf-16le`,
    );
  }
}

function decode(
  decoder: TextDecoder,
  bytes: Uint8Array | undefined,
  label: string,
  linesBefore: number,
  advice: string,
): string {
  let text: string;
  try {
    text = decoder.decode(bytes, { stream: bytes !== undefined });
  } catch {
    // The first bytes can be the end of a character that the last chunk began.
    const lenient = new TextDecoder(decoder.encoding).decode(bytes);
    const line =
      linesBefore + lenient.slice(0, Math.max(lenient.indexOf('\ufffd', 3), 0)).split(LINE_BREAK).length;
    throw new InputError(`${label}:${line}: this line is not ${decoder.encoding.toUpperCase()} text. ${advice}`);
  }
  if (text.includes('\0')) throw new InputError(`${label} is not a text file: it holds zero bytes`);
  return text;
}

export function readTextFile(path: string, mostBytes: number, encoding?: string): string {
  let bytes: Uint8Array | undefined;
  try {
    if (statSync(path).size <= mostBytes) bytes = readFileSync(path);
  } catch (error) {
    throw readFailure(path, error);
  }
  if (bytes === undefined)
    throw new InputError(`${path} is larger than the limit of ${formatCount(mostBytes)} bytes`);
  const decoder = decoderFor(bytes, encoding);
  const advice = 'Save the file as UTF-8';
  return decode(decoder, bytes, path, 0, advice) + decode(decoder, undefined, path, 0, advice);
}

export function splitLines(text: string): string[] {
  return text.includes('\r') ? text.split(LINE_BREAK) : text.split('\n');
}

/** The lines of a stream, many at a time. */
export async function* readLines(
  chunks: AsyncIterable<Uint8Array>,
  label: string,
  encoding?: string,
): AsyncGenerator<string[]> {
  const advice = 'Name its code page, as in --encoding windows-1252, or save it as UTF-8';
  let decoder: TextDecoder | undefined;
  let [rest, count] = ['', 0];
  for await (const bytes of chunks) {
    decoder ??= decoderFor(bytes, encoding);
    const text = rest + decode(decoder, bytes, label, count, advice);
    // A carriage return at the end may be half of a CRLF.
    const held = text.endsWith('\r') ? '\r' : '';
    const lines = splitLines(held === '' ? text : text.slice(0, -1));
    rest = lines.pop() + held;
    count += lines.length;
    if (rest.length > LONGEST_LINE)
      throw new InputError(
        `${label}:${count + 1}: this line is longer than the limit of ${formatCount(LONGEST_LINE)} characters`,
      );
    if (lines.length > 0) yield lines;
  }
  if (decoder !== undefined) rest += decode(decoder, undefined, label, count, advice);
  // DOS ended files with Ctrl-Z.
  if (rest !== '' && rest !== '\x1a') yield [rest.replace(/\r$/, '')];
}
