import type { Analysis } from "./analysis.ts";
import { Arena } from "./arena.ts";
import { bordersOf, mirrorOf } from "./borders.ts";
import type { Elimination, Rows } from "./elimination.ts";
import { inverseOf } from "./graph.ts";
import { NEGATIVE, SINGULAR, SMALLEST } from "./panel_kernels.ts";
import { PANEL, pitchOf } from "./update_kernel.ts";
import type { Workshop } from "./workshop.ts";

/** The steps that a dense matrix's rows and columns stand for; one array if it is symmetric. */
interface Labels {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** Some columns of L and rows of U, in A = L D U. Its own labels spare it later exchanges. */
interface Panel extends Labels {
  readonly pivots: number;
  readonly lower: Float64Array;
  readonly inverse: Float64Array;
  readonly upper: Float64Array;
}

/** The Schur complement that a front leaves to its parent, with failed pivots first. */
interface Remainder extends Labels {
  readonly delayed: number;
  readonly values: Float64Array;
  readonly mark: number;
}

/** LDLᵀ and LU with threshold pivoting and delayed pivots (Duff and Reid 1983, 1984). */
export class Multifrontal {
  readonly #steps: Int32Array;
  readonly #borders: Int32Array[];
  readonly #local: Int32Array;
  readonly #map: Int32Array;
  readonly #factors: Arena<Float64Array>;
  readonly #stack: Arena<Float64Array>;
  readonly #labels: Arena<Int32Array>;
  readonly #inverse = new Float64Array(2 * PANEL + 2);
  readonly #tally = new Float64Array(16);
  #mirror?: Int32Array;
  #panels: Panel[] = [];
  #symmetric = 1;

  constructor(
    private readonly matrix: Rows,
    private readonly analysis: Analysis,
    private readonly workshop: Workshop,
  ) {
    this.#steps = inverseOf(analysis.order);
    this.#borders = bordersOf(matrix, analysis, this.#steps);
    this.#local = new Int32Array(matrix.order);
    this.#map = new Int32Array(matrix.order);
    const chunk = Math.min(analysis.fill + 64, 1 << 22);
    this.#factors = new Arena<Float64Array>(Float64Array, chunk);
    this.#stack = new Arena<Float64Array>(Float64Array, chunk);
    this.#labels = new Arena<Int32Array>(Int32Array, chunk);
    workshop.reserve(analysis.largestFront);
  }

  factor(symmetric: boolean): Elimination {
    const tally = this.#tally;
    [tally[NEGATIVE], tally[SMALLEST], tally[SINGULAR]] = [0, Infinity, -1];
    this.#symmetric = Number(symmetric);
    this.#panels = [];
    if (!symmetric) this.#mirror ??= mirrorOf(this.matrix);
    for (const one of [this.#factors, this.#stack, this.#labels]) one.rewind();
    const waiting: Remainder[] = [];
    let first = 0;
    this.analysis.supernodes.forEach(({ pivots, children }, index) => {
      const border = this.#borders[index];
      const taken = waiting.splice(waiting.length - children);
      const front = this.#assemble(first, first += pivots, border, taken);
      if (children > 0) this.#stack.rewind(taken[0].mark);
      const remainder = this.#eliminate(
        front,
        front.rows.length - border.length,
      );
      if (border.length > 0) waiting.push(remainder);
      else if (remainder.delayed > 0) tally[SINGULAR] = remainder.columns[0];
    });
    const [x, y, scratch] = [0, 1, 2].map(() => new Float64Array(first));
    const singular = tally[SINGULAR];
    return {
      name: symmetric ? "ldlt" : "lu",
      negative: symmetric ? tally[NEGATIVE] : undefined,
      singular: singular < 0 ? undefined : this.analysis.order[singular],
      smallest: tally[SMALLEST],
      substitute: (rhs: Float64Array): void =>
        this.#substitute(rhs, x, y, scratch),
    };
  }

  /** Delayed pivots go first, so that every child's rows keep their order. */
  #assemble(
    first: number,
    end: number,
    border: Int32Array,
    children: readonly Remainder[],
  ): Labels {
    const { workshop, matrix } = this;
    const local = this.#local;
    const map = this.#map;
    const symmetric = this.#symmetric;
    const delayed = children.reduce((sum, child) => sum + child.delayed, 0);
    const size = delayed + end - first + border.length;
    const rows = this.#labels.take(size);
    const columns = symmetric ? rows : this.#labels.take(size);
    for (let i = delayed, step = first; i < size; i++, step++) {
      rows[i] = columns[i] = step < end ? step : border[step - end];
      local[rows[i]] = i;
    }
    workshop.reserve(size);
    const { front, kernels } = workshop;
    const pitch = pitchOf(size);
    kernels.clearFront(front, pitch, size, symmetric);
    kernels.addEntries(
      front,
      pitch,
      first,
      end,
      this.analysis.order,
      this.#steps,
      local,
      matrix.starts,
      matrix.columns,
      matrix.values,
      this.#mirror ?? map,
      symmetric,
    );
    let next = 0;
    for (const child of children) {
      const count = child.rows.length;
      for (let i = 0; i < child.delayed; i++, next++) {
        rows[next] = child.rows[i];
        columns[next] = child.columns[i];
        map[i] = next;
      }
      for (let i = child.delayed; i < count; i++) map[i] = local[child.rows[i]];
      kernels.addRemainder(front, pitch, child.values, count, map, symmetric);
    }
    return { rows, columns };
  }

  #eliminate(labels: Labels, summed: number): Remainder {
    const { front, l, w, kernels } = this.workshop;
    const symmetric = this.#symmetric;
    const panel = symmetric ? kernels.panelLdlt : kernels.panelLu;
    const { rows, columns } = labels;
    const size = rows.length;
    const pitch = pitchOf(size);
    const limit = size > 8 * PANEL ? PANEL : PANEL / 2;
    let from = 0;
    for (let pivots = limit; pivots >= limit && from < summed; from += pivots) {
      pivots = panel(
        front,
        pitch,
        size,
        from,
        summed,
        limit,
        l,
        w,
        this.#inverse,
        this.#tally,
        rows,
        columns,
      );
      if (pivots === 0) break;
      this.#keepPanel(labels, from, pivots, from + pivots === summed);
      this.workshop.update(size, from + pivots, pivots, symmetric);
    }
    const left = size - from;
    const { mark } = this.#stack;
    const values = this.#stack.take(
      symmetric ? left * (left + 1) / 2 : left * left,
    );
    if (left > 0) {
      kernels.keepRemainder(values, front, pitch, size, from, symmetric);
    }
    return {
      rows: rows.subarray(from),
      columns: columns.subarray(from),
      delayed: summed - from,
      values,
      mark,
    };
  }

  #keepPanel(front: Labels, from: number, pivots: number, last: boolean): void {
    const { l, w, kernels } = this.workshop;
    const symmetric = this.#symmetric;
    const size = front.rows.length;
    const length = pivots * (size - from) - pivots * (pivots + 1) / 2;
    const inverse = this.#factors.take(2 * pivots);
    for (let k = 0; k < inverse.length; k++) inverse[k] = this.#inverse[k];
    const pack = (panel: Float64Array, divide: number): Float64Array => {
      const kept = this.#factors.take(length);
      kernels.keepPanel(
        kept,
        panel,
        pitchOf(size),
        size,
        from,
        pivots,
        inverse,
        divide,
      );
      return kept;
    };
    const freeze = (labels: Int32Array): Int32Array => {
      if (last) return labels.subarray(from);
      const kept = this.#labels.take(size - from);
      kept.set(labels.subarray(from));
      return kept;
    };
    const lower = pack(l, 0);
    const upper = symmetric ? lower : pack(w, 1);
    const rows = freeze(front.rows);
    const columns = symmetric ? rows : freeze(front.columns);
    this.#panels.push({ rows, columns, pivots, lower, inverse, upper });
  }

  #substitute(
    rhs: Float64Array,
    x: Float64Array,
    y: Float64Array,
    scratch: Float64Array,
  ): void {
    const { order } = this.analysis;
    const { forward, backward } = this.workshop.kernels;
    for (let step = 0; step < x.length; step++) x[step] = rhs[order[step]];
    for (const { lower, inverse, rows, columns, pivots } of this.#panels) {
      forward(
        lower,
        inverse,
        rows,
        columns,
        rows.length,
        pivots,
        x,
        y,
        scratch,
      );
    }
    for (let k = this.#panels.length - 1; k >= 0; k--) {
      const { upper, columns, pivots } = this.#panels[k];
      backward(
        upper,
        upper.length,
        columns,
        columns.length,
        pivots,
        y,
        scratch,
      );
    }
    for (let step = 0; step < x.length; step++) rhs[order[step]] = y[step];
  }
}
