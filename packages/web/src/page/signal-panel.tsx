import type { ComponentChildren } from "preact";
import type { Frame } from "../dashboard/messages.ts";
import type { Picture } from "./feed.ts";
import type { useSize } from "./use-size.ts";

interface SignalPanelProps {
  readonly picture: Picture;
  readonly title?: string;
  readonly size: ReturnType<typeof useSize>;
  /** Follows the component's name in the heading. */
  readonly axes: string;
  /** The same for a screen reader. */
  readonly manner: string;
  readonly children: ComponentChildren;
  /** Stands over the drawing. */
  readonly control?: ComponentChildren;
  readonly legend: ComponentChildren;
}

export function SignalKey({ frame: { hasTruth, measure } }: { frame: Frame }) {
  const name = hasTruth ? "truth" : `mean estimate${measure === "error" ? ", since this step has no truth" : ""}`;
  return <LegendKey mark="truth">{name}</LegendKey>;
}

export function LegendKey({ mark, children }: { mark: string; children: ComponentChildren }) {
  return (
    <li>
      <span class={`key ${mark}`} />
      {children}
    </li>
  );
}

/** The frame around any drawing of the signal. */
export function SignalPanel({
  picture: { overview, request },
  title = "Signal",
  size,
  axes,
  manner,
  children,
  control,
  legend,
}: SignalPanelProps) {
  const { name, unit } = overview.components[request.component];
  return (
    <section class="signal" aria-labelledby="signal-title">
      <h2 id="signal-title">
        {title}{" "}
        <small>
          {name}
          {unit && ` (${unit})`}
          {axes}
        </small>
      </h2>
      <div class="drawing" ref={size.ref}>
        <svg
          width={size.width}
          height={size.height}
          role="img"
          aria-label={`The readings and estimates of ${name} ${manner}`}
          class={overview.nodes.length > 60 ? "crowded" : undefined}
        >
          {children}
        </svg>
        {control}
      </div>
      <ul class="legend">{legend}</ul>
    </section>
  );
}
