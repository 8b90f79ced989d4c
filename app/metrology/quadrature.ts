import { CurveEvaluator } from '../nurbs/evaluate-curve.ts';
import { breaksOf, evenBreaks } from '../nurbs/knots.ts';
import type { Face, NurbsCurve } from '../nurbs/types.ts';

/** Places on [0, 1] with their weights. */
export type Rule = [place: number, weight: number][];

const rules = new Map<number, Rule>();

/** The Gauss-Legendre rule, exact for polynomials up to degree 2 · `order` − 1. */
export function gaussRule(order: number): Rule {
  const known = rules.get(order);
  if (known) return known;
  const rule: Rule = Array.from({ length: order }, (_, i) => {
    let x = Math.cos((Math.PI * (i + 0.75)) / (order + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      let [lower, value] = [1, x];
      for (let n = 2; n <= order; n++) [lower, value] = [value, ((2 * n - 1) * x * value - (n - 1) * lower) / n];
      slope = (order * (x * value - lower)) / (x * x - 1);
      x -= value / slope;
    }
    return [(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)];
  });
  rules.set(order, rule);
  return rule;
}

/** The rule laid over each stretch between `breaks`. */
export const ruleOver = (breaks: number[], rule: Rule): Rule =>
  breaks
    .slice(1)
    .flatMap((end, i) =>
      rule.map(([x, weight]): Rule[number] => [breaks[i] + x * (end - breaks[i]), weight * (end - breaks[i])]),
    );

/** The line of parameters at `v`, from the first u of the surface to `endU`. */
export interface Row {
  v: number;
  endU: number;
  weight: number;
}

/** The curve's own breaks and the parameters at which it crosses those of v: the integrand is smooth between them. */
function smoothStretches(curve: CurveEvaluator, breaksV: number[]): number[] {
  const own = breaksOf(curve.curve.knots, curve.curve.degree);
  const pieces = Math.ceil(8 / (own.length - 1));
  const steps = own.slice(1).flatMap((end, i) => evenBreaks(pieces, own[i], end).slice(1));
  const heightAt = (t: number): number => curve.evaluate(t)[1];
  const cuts = [own[0], ...steps];
  for (const [i, end] of steps.entries()) {
    const [from, to] = [heightAt(cuts[i]), heightAt(end)];
    for (const level of breaksV.filter((v) => (v - from) * (v - to) < 0)) {
      let [low, high] = [cuts[i], end];
      for (let step = 0; step < 24; step++) {
        const middle = (low + high) / 2;
        if (heightAt(middle) < level === from < level) low = middle;
        else high = middle;
      }
      cuts.push(low);
    }
  }
  return cuts.sort((a, b) => a - b);
}

function rowsAlong(trim: NurbsCurve, breaksV: number[], rule: Rule): Row[] {
  const curve = new CurveEvaluator(trim);
  return ruleOver(smoothStretches(curve, breaksV), rule).map(([t, weight]) => {
    const [endU, v, , slopeV] = curve.evaluate(t);
    return { v, endU, weight: weight * slopeV };
  });
}

/**
 * Rows whose weighted integrals along u add up to the integral over the face. By Green's theorem, ∬ f du dv is
 * ∮ (∫ f du) dv round its loops, so a trimmed face needs no mesh.
 */
export function rowsOf({ surface, loops }: Face, rule: Rule): Row[] {
  const breaksV = breaksOf(surface.knotsV, surface.degreeV);
  if (!loops)
    return ruleOver(breaksV, rule).map(([v, weight]) => ({ v, endU: surface.knotsU[surface.countU], weight }));
  return loops.flat().flatMap((trim) => rowsAlong(trim, breaksV, rule).filter(({ weight }) => weight !== 0));
}
