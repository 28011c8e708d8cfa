import { expect, test } from "vitest";
import { drawChart } from "../src/figures/chart.ts";

test("a bar that reaches zero stretches a logarithmic axis only to half the least value", () => {
  const drawn = (error) => {
    const points = [
      { x: 1, y: 100 },
      { x: 2, y: 1, error },
    ];
    const series = [{ label: "trials", colour: "#000000", symbol: "circle", points }];
    const { svg } = drawChart({ name: "n", title: "t", caption: "c", x: "x", y: "y", scale: "errors", series });
    return svg.match(/translate\([^)]*\)/g);
  };
  expect(drawn(2)).toEqual(drawn(0.25));
  expect(drawn(2)).not.toEqual(drawn(0.1));
});
