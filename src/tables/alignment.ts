// Columns that are told by where they stand in a line.

/** Characters from `start` up to `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Word extends Span {
  readonly text: string;
}

/** A unit in brackets is one word, with its spaces. */
export function wordsOf(line: string): Word[] {
  return Array.from(line.matchAll(/\([^()]*\)(?!\S)|\[[^[\]]*\](?!\S)|\S+/g), ({ 0: text, index }) => ({
    text,
    start: index,
    end: index + text.length,
  }));
}

/** Negative for spans that lie apart. */
function overlap(a: Span, b: Span): number {
  return Math.min(a.end, b.end) - Math.max(a.start, b.start);
}

/** The place of the span that `word` stands most nearly in line with. */
export function nearestSpan(word: Span, spans: readonly Span[]): number {
  return spans.reduce((best, span, i) => (overlap(word, span) > overlap(word, spans[best]) ? i : best), 0);
}

/** The stretches between the gutters that run through all of these lines. */
export function spansOf(lines: readonly string[]): Span[] {
  const inked: string[] = [];
  for (const line of lines)
    for (let i = 0; i < line.length; i++) inked[i] = line[i] === ' ' ? (inked[i] ?? ' ') : 'x';
  return wordsOf(inked.join('')).map(({ start, end }) => ({ start, end }));
}

/**
 * One span for each name of the header, if the rows stand in line under it. What has no name over it, such as
 * the 4258 of NGC 4258, must be one space from the column before.
 */
export function alignedSpans(header: string, names: number, rows: readonly string[]): Span[] | undefined {
  // Rows that were never padded can line up only by chance.
  const isPadded = rows.some((row) => /\S {2,}\S/.test(row));
  if (!isPadded || [header, ...rows].some((line) => line.includes('\t'))) return undefined;
  const spans: Span[] = [];
  for (const span of spansOf([header, ...rows])) {
    const title = header.slice(span.start, span.end).trim();
    const last = spans.at(-1);
    if (title !== '' && !/^[[(]/.test(title)) spans.push(span);
    else if (last !== undefined && span.start === last.end + 1)
      spans[spans.length - 1] = { ...last, end: span.end };
    else return undefined;
  }
  if (spans.length !== names) return undefined;
  // Later rows may be a little wider, so each column reaches to the middle of its gutters.
  const middle = (i: number): number => Math.floor((spans[i - 1].end + spans[i].start) / 2);
  return spans.map((_, i) => ({ start: i === 0 ? 0 : middle(i), end: i + 1 < names ? middle(i + 1) : Infinity }));
}

/** Whether a word runs over the edge between two of those spans, so that cutting there would spoil it. */
export function straddles(line: string, spans: readonly Span[]): boolean {
  return spans.some(
    ({ start }) => start > 0 && start < line.length && line[start] !== ' ' && line[start - 1] !== ' ',
  );
}
