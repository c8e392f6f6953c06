/** Typeset minus signs, and Fortran's 1.0D+03 and 1.0-100. */
export function respell(cell: string): string {
  return cell
    .replace(/[−–‐‑]/g, "-")
    .replace(/(?<=[\d.,])d(?=[+-]?\d)/i, "e")
    .replace(/(?<=\.\d{1,40})(?=[+-]\d{3}$)/, "e");
}
