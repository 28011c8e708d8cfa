import { useMemo } from "preact/hooks";
import { fitPlaces } from "./fit-places.ts";
import { GraphPanel, type GraphProps, nodeRoom } from "./graph-panel.tsx";
import { useSize } from "./use-size.ts";

/** The graph alone, stretched to fill its frame. */
export function NetworkView(props: GraphProps) {
  const { overview } = props.picture;
  const size = useSize();
  const { width, height } = size;
  const { radius, margin, gap } = nodeRoom(overview.nodes.length, width, height);
  const places = useMemo(() => fitPlaces(overview, width, height, margin, gap), [overview, width, height]);
  return <GraphPanel {...props} title="Network" size={size} places={places} radius={radius} />;
}
