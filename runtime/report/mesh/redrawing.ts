import type { Element } from "../browser/dom.ts";

declare const requestAnimationFrame: (callback: () => void) => void;
declare const ResizeObserver: new (
  callback: () => void,
) => { observe(element: Element): void };

/**
 * Gathers the requests that come faster than `redraw` can follow them. A picture
 * that is slow to draw is drafted while they keep coming, and finished after.
 */
export function oncePerFrame(
  section: Element,
  redraw: (draft: boolean) => Promise<void>,
): () => Promise<void> {
  const slowMilliseconds = 50;
  const pauseMilliseconds = 200;
  let slow = false;
  let stale = false;
  let running = false;
  const draw = async (draft: boolean): Promise<void> => {
    stale = false;
    const start = performance.now();
    await redraw(draft);
    if (!draft) slow = performance.now() - start > slowMilliseconds;
    await nextFrame();
    if (!draft) return;
    const end = performance.now() + pauseMilliseconds;
    while (!stale && performance.now() < end) await nextFrame();
    if (!stale) await draw(false);
  };
  return async () => {
    stale = true;
    if (running) return;
    running = true;
    section.setAttribute("aria-busy", "true");
    try {
      while (stale) await draw(slow);
    } finally {
      running = false;
      section.setAttribute("aria-busy", "false");
    }
  };
}

export function nextFrame(): Promise<void> {
  return new Promise((resolve) => requestAnimationFrame(resolve));
}

export function onResize(element: Element, listener: () => void): void {
  const measure = (): string => {
    const { width, height } = element.getBoundingClientRect();
    return `${width} ${height}`;
  };
  let size = measure();
  new ResizeObserver(() => {
    if (size === measure()) return;
    size = measure();
    listener();
  }).observe(element);
}
