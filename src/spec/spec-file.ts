import { dirname } from 'node:path';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { InputError, messageOf } from '../base/errors.js';
import { LIMITS } from '../plan/limits.js';
import { readTextFile, splitLines } from '../tables/text.js';
import { checkSpec, type Spec } from './spec.js';

export interface SpecFile {
  readonly spec: Spec;
  /** What the spec's own paths are relative to. */
  readonly folder: string;
  /** Puts the file, line and column in front of an InputError that arose from this spec. */
  locate(error: unknown): unknown;
}

/** Where the deepest key of `path` that exists begins. */
function offsetOf(document: Document, path: InputError['path']): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    const next = isSeq(node) && typeof key === 'number' ? node.items[key] : pair?.value;
    const marked = pair?.key ?? next;
    if (!isNode(marked)) break;
    offset = marked.range?.[0] ?? offset;
    node = next;
  }
  return offset;
}

/** YAML, of which JSON is a part. */
export function readSpecFile(path: string): SpecFile {
  const lineCounter = new LineCounter();
  // Word processors and web pages put in no-break spaces, and DOS a Ctrl-Z.
  const text = splitLines(readTextFile(path, LIMITS.specBytes))
    .join('\n')
    .replaceAll('\u00a0', ' ')
    .replaceAll('\x1a', '');
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const place = (offset: number): string =>
    `${path}:${lineCounter.linePos(offset).line}:${lineCounter.linePos(offset).col}`;
  const [flaw] = [...document.errors, ...document.warnings];
  if (flaw !== undefined)
    throw new InputError(`${place(flaw.pos[0])}: this is not valid YAML or JSON: ${flaw.message}`);
  const locate = (error: unknown): unknown => {
    if (!(error instanceof InputError)) return error;
    return new InputError(
      `${error.path.length > 0 ? place(offsetOf(document, error.path)) : path}: ${error.message}`,
    );
  };
  try {
    return { spec: checkSpec(document.toJS()), folder: dirname(path), locate };
  } catch (error) {
    throw locate(error instanceof InputError ? error : new InputError(messageOf(error)));
  }
}
