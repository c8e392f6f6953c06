import { type Content, markup } from "./drawing/markup.ts";
import figureStyle from "./figures.css" with { type: "text" };
import pageStyle from "./page.css" with { type: "text" };

export interface Page {
  readonly title: string;
  readonly body: Content;
  /** Besides the styles that every page has. */
  readonly style?: string;
  /** Only then may its own scripts run. */
  readonly scripted?: boolean;
}

/** The text of a page that works offline and requests nothing. */
export function renderDocument(
  { title, body, style = "", scripted = false }: Page,
): string {
  const policy = [
    "default-src 'none'",
    ...scripted ? ["script-src 'unsafe-inline'"] : [],
    "style-src 'unsafe-inline'",
    // For the empty icon, without which browsers ask a server for /favicon.ico.
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  const fallback = scripted &&
    markup`<noscript><style>.scripted { display: none !important; }</style></noscript>\n`;
  return markup`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${{ html: policy }}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Lamina</title>
<link rel="icon" href="data:,">
<style>${{ html: pageStyle + figureStyle + style }}</style>
${fallback}</head>
<body>
${body}
</body>
</html>
`.html;
}
