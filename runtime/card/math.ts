import temml from "temml";
import { type Markup, markup } from "../report/drawing/markup.ts";

/** MathML for `tex`. A formula that is too much for Temml is shown as its `text`. */
export function math(tex: string, text: string): Markup {
  try {
    const html = temml.renderToString(`\\displaystyle ${tex}`, {
      throwOnError: true,
      trust: false,
      wrap: "tex",
    });
    return { html };
  } catch {
    return markup`<code class="untypeset">${text}</code>`;
  }
}
