import { createHash } from 'node:crypto';
import { Markup, markup, type Content } from './markup.js';
import { Palette, SHAPE_DEFINITIONS } from './palette.js';
/** The frame of a report: one file that fetches nothing. Its one script only saves plots. */

const STYLE = `
body{font:15px/1.45 system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:1180px;margin:0 auto;padding:0 16px 40px;overflow-wrap:anywhere}
h1{font-size:22px;margin:14px 0 2px}h2{font-size:19px;margin:30px 0 8px;border-bottom:1px solid #bbb}h3{font-size:15px;margin:14px 0 4px}[id]{scroll-margin-top:48px}
.verdict{font-size:17px;padding:8px 12px;margin:8px 0;border-left:6px solid #117733;background:#f3f5f4}.verdict.warn{border-color:#e69f00}.verdict.fail{border-color:#cc3311}
nav{background:#fff;padding:6px 0;border-bottom:1px solid #ddd;display:flex;flex-wrap:wrap;gap:2px 14px}@media(min-width:800px){nav{position:sticky;top:0;z-index:1}}
table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}th,td{padding:2px 8px;text-align:left;white-space:nowrap;border-bottom:1px solid #e6e6e6}.n{text-align:right}
.swatch{margin-right:3px}ul{margin:4px 0;padding-left:20px}summary{cursor:pointer;margin:8px 0}svg a:hover{text-decoration:underline}
figure{margin:14px 0;break-inside:avoid}figcaption,.note,pre{font-size:13px;color:#444}figcaption b{font-size:15px;color:#1a1a1a}pre{white-space:pre-wrap}.note{margin:4px 0}
.scroll{overflow-x:auto}.frame>svg{display:block}
.row{display:flex;flex-wrap:wrap;gap:0 28px}.row>*{flex:1 1 340px;min-width:0}.pairs>*{flex-basis:440px}.pairs>*,.matrices>*{max-width:576px}.row>.wide{flex:5 1 520px}
.centers{max-height:520px;overflow-y:auto}.centers td{padding:0 6px}
.bar{display:inline-block;height:9px;margin-right:5px;print-color-adjust:exact}
.cards{display:grid;grid-template-columns:repeat(auto-fill,minmax(260px,1fr));gap:0 8px}.card{min-width:0;margin:0}.card>.more{display:none}
.card:target{grid-column:1/-1;padding:8px 12px;margin:8px 0;outline:2px solid #1a1a1a}.card:target>.more{display:block}.card:target .frame>svg{height:240px}
@media print{nav{position:static}nav a,figcaption a[download],input{display:none}.frame{min-width:0!important}h2{break-before:page}.scroll,.centers{overflow:visible;max-height:none}}`;

/** Makes a plot a file of its own, as wide as it is shown, with its shapes and a legend. */
const SCRIPT = `
for (const link of document.querySelectorAll('a.save')) {
  link.hidden = false;
  link.href = '#';
  link.onclick = () => {
    const frame = link.closest('figure').querySelector('.frame'), plot = frame.firstChild;
    const outer = frame.getBoundingClientRect(), inner = plot.getBoundingClientRect(), copy = plot.cloneNode(true);
    const place = { x: inner.left - outer.left, y: inner.top - outer.top, width: inner.width, height: inner.height };
    for (const key in place) copy.setAttribute(key, place[key]);
    const layers = [...copy.querySelectorAll('[data-name]')], originals = plot.querySelectorAll('[data-name]');
    let legend = '', x = place.x, y = outer.height + 10;
    layers.forEach((layer, i) => {
      if (getComputedStyle(originals[i]).display === 'none') return layer.remove();
      const name = layer.dataset.name, shape = layer.querySelector('use')?.getAttribute('href') ?? '#s1', width = 30 + 7 * name.length;
      if (x + width > outer.width) [x, y] = [place.x, y + 16];
      legend += '<use href="' + shape + '" x="' + x + '" y="' + (y - 4) + '" fill="' + layer.getAttribute('fill') + '"/>';
      legend += '<text x="' + (x + 8) + '" y="' + y + '">' + name.replace(/[&<]/g, '') + '</text>';
      x += width;
    });
    const text = (node) => new XMLSerializer().serializeToString(node);
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="' + outer.width + '" height="' + (y + 8) + '" font-size="11" font-family="Helvetica,Arial,sans-serif">';
    link.href = 'data:image/svg+xml,' + encodeURIComponent(svg + text(document.getElementById('shapes')) + text(copy) + legend + '</svg>');
  };
}`;

/** What reports and the site's pages share. Nothing is fetched, and no script runs but the one given. */
export function frame(title: string, style: string, navigation: Content, body: Content, script?: string): string {
  const scriptSource =
    script && new Markup(`; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`);
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:${scriptSource}"><link rel="icon" href="data:,">
<title>${title}</title><style>${new Markup(STYLE + style)}</style></head>
<body>${SHAPE_DEFINITIONS}<h1 id="top">${title}</h1><nav>${navigation}</nav>
${body}${script && markup`<script>${new Markup(script)}</script>`}</body></html>
`.text;
}

/** The boxes beside the centers' names hide them in every plot. */
export function page(title: string, palette: Palette, sections: readonly string[], body: Content): string {
  const hiding = palette.looks.map(({ index }) => `body:has(#center-${index}:not(:checked)) .c${index}{display:none}`);
  const boxes = palette.looks.map(
    ({ name, index }) =>
      markup`<label><input type="checkbox" id="center-${index}" checked>${palette.swatch(name)}</label>`,
  );
  return frame(
    title,
    hiding.join(''),
    [sections.map((name) => markup`<a href="#${name}">${name}</a>`), boxes],
    body,
    SCRIPT,
  );
}
