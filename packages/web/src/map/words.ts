/** A sensor's type, in words. */
export function sensorName(type: string): string {
  return type === "signal-strength" ? "signal strength" : type;
}
