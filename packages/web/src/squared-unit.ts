/** Such as m², or (m/s)². */
export function squaredUnit(unit: string): string {
  return `${/^\p{L}+$/u.test(unit) ? unit : `(${unit})`}²`;
}
