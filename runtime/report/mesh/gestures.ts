import { type Element, find, type Pointer } from "../browser/dom.ts";

/** What the reader can ask of a view. Distances are in the page's pixels. */
export interface Moves {
  /** Turns a solid, or if `sideways` or in the plane, moves it. */
  drag(right: number, down: number, sideways: boolean): void;
  /** About a place that is measured from the middle of the picture. */
  zoom(factor: number, right?: number, down?: number): void;
  reset(): void;
}

export function followPointer(canvas: Element, moves: Moves): void {
  let held: Pointer | undefined;
  let middleButton = false;
  canvas.addEventListener("pointerdown", (event) => {
    if (held !== undefined || event.button > 1) return;
    held = event;
    middleButton = event.button === 1;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("lostpointercapture", (event) => {
    if (event.pointerId === held?.pointerId) held = undefined;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (event.pointerId !== held?.pointerId) return;
    moves.drag(
      event.clientX - held.clientX,
      event.clientY - held.clientY,
      event.shiftKey || middleButton,
    );
    held = event;
  });
  canvas.addEventListener("wheel", (event) => {
    // The plain wheel scrolls the page. A pinch on a touchpad arrives with Ctrl.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { left, top, width, height } = canvas.getBoundingClientRect();
    moves.zoom(
      2 ** (-Math.max(-40, Math.min(40, event.deltaY)) / 80),
      event.clientX - left - width / 2,
      event.clientY - top - height / 2,
    );
  });
}

export function followKeys(canvas: Element, moves: Moves): void {
  canvas.addEventListener("keydown", (event) => {
    const { key, shiftKey } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const right = +(key === "ArrowRight") - +(key === "ArrowLeft");
    const down = +(key === "ArrowDown") - +(key === "ArrowUp");
    if (right !== 0 || down !== 0) moves.drag(20 * right, 20 * down, shiftKey);
    else if (key === "+" || key === "=") moves.zoom(2);
    else if (key === "-") moves.zoom(1 / 2);
    else if (key === "0" || key === "Home") moves.reset();
    else return;
    event.preventDefault();
  });
}

export function followButtons(section: Element, moves: Moves): void {
  const onClick = (name: string, act: () => void): void =>
    find(section, `[name=${name}]`).addEventListener("click", act);
  onClick("in", () => moves.zoom(2));
  onClick("out", () => moves.zoom(1 / 2));
  onClick("reset", () => moves.reset());
}
