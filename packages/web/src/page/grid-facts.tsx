import type { GridFrame } from "../dashboard/messages.ts";

/** The rows of a node's panel that tell of its frequency and voltage. */
export function GridFacts({ grid, node, estimate }: { grid: GridFrame; node: number; estimate?: number }) {
  const { truth, trueTrend, lowestPhases } = grid;
  const lowest = lowestPhases[node];
  const error = 1000 * ((estimate ?? Number.NaN) - (truth ?? Number.NaN));
  return (
    <>
      <dt>Lowest phase</dt>
      <dd>{lowest === null ? "–" : `${lowest.toFixed(2)} per unit`}</dd>
      <dt>Frequency</dt>
      <dd>{estimate === undefined ? "–" : `${estimate.toFixed(4)} Hz`}</dd>
      {trueTrend && (
        <>
          <dt>Error</dt>
          <dd>{Number.isNaN(error) ? "–" : `${error.toFixed(1).replace("-", "−")} mHz`}</dd>
        </>
      )}
    </>
  );
}
