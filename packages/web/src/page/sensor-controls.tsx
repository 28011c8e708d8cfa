import { shortNumber } from "@dackf/formats/figures";
import type { NodeDetail } from "../dashboard/messages.ts";
import type { Commands } from "./commands.ts";

interface Props {
  readonly id: string;
  readonly detail: NodeDetail;
  readonly commands: Commands;
}

/** Buttons that break a node's sensor, and mend it. */
export function SensorControls({ id, detail: { bias, sensorFault }, commands }: Props) {
  // A noiseless sensor has no deviation to go by.
  const by = bias.map((size) => size || 1);
  const buttons = [
    {
      kind: "bias",
      label: "Bias",
      title: `Add ${by.map((size) => shortNumber(size)).join(", ")} to each reading`,
      more: { by },
    },
    { kind: "stick", label: "Stick", title: "Repeat the last reading" },
    { kind: "outliers", label: "Spike", title: "Throw 5% of the readings far off" },
    { kind: "silent", label: "Silence", title: "Give no readings" },
    { kind: "repair", label: "Repair", title: "End the sensor's fault" },
  ];
  return (
    <div class="sensor-controls">
      {buttons.map(({ kind, label, title, more }) => (
        <button
          key={kind}
          type="button"
          class="small"
          title={title}
          aria-label={`${label} the sensor`}
          disabled={!commands.areAllowed || kind === (sensorFault ?? "repair")}
          onClick={() => commands.fault({ [kind]: id, ...more })}
        >
          {label}
        </button>
      ))}
    </div>
  );
}
