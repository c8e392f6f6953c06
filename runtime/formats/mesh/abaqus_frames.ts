import {
  cross,
  fromAxisAngle,
  rotate,
  transposed,
} from "../../numerics/rotation.ts";
import { excerpt } from "../excerpt.ts";
import type { Card } from "./abaqus_cards.ts";
import type { Row } from "./abaqus_row.ts";

type Vector = readonly number[];

/** Takes coordinates as they are written to those of the frame around them. */
export type Frame = (point: Vector) => Vector;

export const UNMOVED: Frame = (point) => point;

const DEGREE = Math.PI / 180;

/** *Instance: a translation, and then a turn about the line from a to b. */
export function instanceFrame(card: Card): Frame {
  const rows = [...card.rows()];
  // A blank line of translation leaves only the seven numbers of the turn.
  const turn = rows[0]?.fields.length > 3 ? rows.shift() : rows[1];
  const shift = rows[0]?.vector(0, "the translation") ?? [0, 0, 0];
  const angle = turn?.real(6, "the angle") ?? 0;
  if (turn === undefined || angle === 0) return (point) => plus(point, shift);
  const a = turn.vector(0, "the axis");
  const axis = unit(minus(turn.vector(3, "the axis"), a), turn);
  const R = fromAxisAngle(axis, (angle % 360) * DEGREE);
  return (point) => plus(a, rotate(R, minus(plus(point, shift), a)));
}

/** *System: the origin, a point on the x axis, and one in the x-y plane. */
export function systemFrame(card: Card): Frame {
  const [first, second] = card.rows();
  if (first === undefined) return UNMOVED;
  const origin = first.vector(0, "the origin");
  if (first.fields.length <= 3) return (point) => plus(point, origin);
  const along = minus(first.vector(3, "a point on the x axis"), origin);
  const z = second === undefined ? [0, 0, 1] : unit(
    cross(along, minus(second.vector(0, "a point in the plane"), origin)),
    second,
  );
  const y = unit(cross(z, along), first);
  const R = transposed([...cross(y, z), ...y, ...z]);
  return (point) => plus(origin, rotate(R, point));
}

/** *Node, System=: rectangular, cylindrical or spherical. */
export function nodeFrame(card: Card): Frame {
  const cylindrical: Frame = (
    [r, angle, z],
  ) => [r * Math.cos(angle * DEGREE), r * Math.sin(angle * DEGREE), z];
  const system = card.options.get("SYSTEM")?.toUpperCase() ?? "R";
  if (system === "R") return UNMOVED;
  if (system === "C") return cylindrical;
  if (system !== "S") {
    card.head.fail(`there is no system ${excerpt(system)}; use R, C or S`);
  }
  return ([r, angle, latitude]) => {
    const [radius, z] = cylindrical([r, latitude, 0]);
    return cylindrical([radius, angle, z]);
  };
}

function unit(v: Vector, row: Row): Vector {
  const length = Math.hypot(...v);
  if (!(length > 0 && length < Infinity)) {
    row.fail("these points give no direction for an axis; move them apart");
  }
  return v.map((x) => x / length);
}

function plus(a: Vector, b: Vector): Vector {
  return a.map((x, i) => x + b[i]);
}

function minus(a: Vector, b: Vector): Vector {
  return a.map((x, i) => x - b[i]);
}
