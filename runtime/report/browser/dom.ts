// The part of the DOM that the report uses. A reference to `lib: dom` would
// instead change the globals of every program that imports the report.

export interface Parent {
  querySelector(selector: string): unknown;
  querySelectorAll(selector: string): Iterable<unknown>;
}

export interface Pointer {
  readonly clientX: number;
  readonly clientY: number;
  readonly pointerId: number;
  readonly button: number;
  readonly shiftKey: boolean;
}

export interface Keystroke {
  readonly key: string;
  readonly shiftKey: boolean;
  readonly ctrlKey: boolean;
  readonly metaKey: boolean;
  readonly altKey: boolean;
  preventDefault(): void;
}

export interface Wheel extends Pointer, Omit<Keystroke, "key"> {
  readonly deltaY: number;
}

export interface Element extends Parent {
  innerHTML: string;
  textContent: string;
  setAttribute(name: string, value: string | number): void;
  setPointerCapture(pointerId: number): void;
  getBoundingClientRect(): Record<"left" | "top" | "width" | "height", number>;
  addEventListener(type: "input" | "click", listener: () => void): void;
  addEventListener(type: "keydown", listener: (event: Keystroke) => void): void;
  addEventListener(type: "wheel", listener: (event: Wheel) => void): void;
  addEventListener(
    type: `pointer${"down" | "move" | "leave"}` | "lostpointercapture",
    listener: (event: Pointer) => void,
  ): void;
}

export interface Control extends Element {
  readonly value: string;
  readonly checked: boolean;
}

export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
}

export interface Context {
  fillStyle: string;
  strokeStyle: string;
  lineWidth: number;
  lineJoin: "round";
  font: string;
  textAlign: "center";
  globalCompositeOperation: "source-over" | "destination-over";
  createImageData(width: number, height: number): Pixels;
  putImageData(pixels: Pixels, x: number, y: number): void;
  beginPath(): void;
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  arc(x: number, y: number, radius: number, from: number, to: number): void;
  fill(): void;
  stroke(): void;
  strokeText(text: string, x: number, y: number): void;
  fillText(text: string, x: number, y: number): void;
}

export interface Canvas extends Element {
  width: number;
  height: number;
  getContext(kind: "2d"): Context;
}

export function find<T = Element>(parent: Parent, selector: string): T {
  const element = parent.querySelector(selector);
  if (element === null) throw new Error(`The report has no ${selector}`);
  return element as T;
}

export function findAll<T = Element>(parent: Parent, selector: string): T[] {
  return [...parent.querySelectorAll(selector)] as T[];
}

/** Where the pointer is in `element`, from [0, 0] at top left to [1, 1]. */
export function pointerIn(element: Element, event: Pointer): [number, number] {
  const box = element.getBoundingClientRect();
  return [
    (event.clientX - box.left) / box.width,
    (event.clientY - box.top) / box.height,
  ];
}
