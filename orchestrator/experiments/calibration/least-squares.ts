const ROUNDS = 20_000;

export interface Equation {
  factors: number[];
  value: number;
  /** The error to be expected in `value`. */
  tolerance: number;
}

export const valueWith = ({ factors }: Equation, unknowns: number[]): number =>
  factors.reduce((sum, factor, index) => sum + factor * unknowns[index], 0);

/** Weighted least squares with no unknown below zero, by coordinate descent. One that no equation has stays at zero. */
export function solveNonNegative(equations: Equation[]): number[] {
  const unknowns = equations[0].factors.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    const index = round % unknowns.length;
    let [slope, curvature] = [0, 0];
    for (const equation of equations) {
      const weight = equation.factors[index] / equation.tolerance ** 2;
      slope += weight * (equation.value - valueWith(equation, unknowns));
      curvature += weight * equation.factors[index];
    }
    if (curvature > 0) unknowns[index] = Math.max(unknowns[index] + slope / curvature, 0);
  }
  return unknowns;
}
