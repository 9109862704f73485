import { Document, isMap, visit } from 'yaml';
import { escaped } from './markup.js';
import type { Figure, Report, ReportTable, Section } from './report.js';

const STYLE = `
body { font: 15px/1.5 Helvetica, Arial, sans-serif; color: #1a1a1a; background: white; max-width: 1280px; margin: 2em auto; padding: 0 1.2em; }
h1 { font-size: 1.6em; overflow-wrap: anywhere; }
h2 { font-size: 1.15em; margin-top: 1.8em; border-bottom: 1px solid #ccc; }
p { max-width: 60em; }
.figures { display: flex; flex-wrap: wrap; align-items: flex-end; gap: 12px; }
svg { max-width: 100%; height: auto; }
.table { overflow-x: auto; margin: 1em 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { text-align: left; white-space: nowrap; padding: 0.15em 1.4em 0.15em 0; border-bottom: 1px solid #e4e4e4; }
pre { background: #f5f5f5; padding: 0.8em; white-space: pre-wrap; overflow-wrap: anywhere; }
`;

function tableHtml({ header, rows }: ReportTable): string {
  const line = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escaped(cell)}</${tag}>`).join('')}</tr>`;
  return `<div class="table"><table>${header.length > 0 ? line('th', header) : ''}\n${rows.map((row) => line('td', row)).join('\n')}</table></div>`;
}

function sectionHtml(
  { heading, paragraphs = [], figures = [], tables = [], code }: Section,
  draw: (figure: Figure) => string,
): string {
  return [
    heading === undefined ? '' : `<h2>${escaped(heading)}</h2>`,
    ...paragraphs.map((paragraph) => `<p>${escaped(paragraph)}</p>`),
    figures.length === 0 ? '' : `<div class="figures">${figures.map(draw).join('')}</div>`,
    ...tables.map(tableHtml),
    code === undefined ? '' : `<pre>${escaped(code)}</pre>`,
  ].join('\n');
}

/** As people write a spec: lists of values on one line. */
function settingsYaml(settings: unknown): string {
  const document = new Document(settings);
  visit(document, {
    Seq(_, list) {
      list.flow = !list.items.some(isMap);
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** One page with no scripts and nothing to fetch. */
export function reportHtml(report: Report, draw: (figure: Figure) => string): string {
  const origin: Section = {
    heading: 'How this was made',
    tables: [{ header: [], rows: Object.entries(report.facts) }],
    code: settingsYaml(report.settings),
  };
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${escaped(report.title)}</title>
<style>${STYLE}</style>
<h1>${escaped(report.title)}</h1>
${[...report.sections, origin].map((section) => sectionHtml(section, draw)).join('\n')}
</html>
`;
}
