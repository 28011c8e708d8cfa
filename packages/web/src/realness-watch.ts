import { hasNonlinearSensors, hasRealMatrices, isRealSystem, type System } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";

/** A viewer makes a new watch at every move of its slider, and a large system is slow to go through. */
const kinds = new WeakMap<System, ReturnType<typeof kindOf>>();

function kindOf(system: System): "real" | "real-matrices" | "complex" {
  // Their readings are real, but their target moves in the plane.
  if (hasNonlinearSensors(system)) return "complex";
  return isRealSystem(system) ? "real" : hasRealMatrices(system) ? "real-matrices" : "complex";
}

/** Tells whether a run's signals are real: because its system is, or because it plays real readings through real matrices. */
export class RealnessWatch {
  private state: "real" | "unread" | "real-so-far" | "complex";

  constructor({ system, recorded }: Scenario) {
    const kind = kinds.get(system) ?? kindOf(system);
    kinds.set(system, kind);
    this.state = kind !== "real-matrices" ? kind : recorded ? "unread" : "complex";
  }

  get isReal(): boolean {
    return this.state === "real" || this.state === "real-so-far";
  }

  add(readings: Float64Array): void {
    for (let at = 1; at < readings.length && (this.state === "unread" || this.state === "real-so-far"); at += 2)
      if (!Number.isNaN(readings[at])) this.state = readings[at] === 0 ? "real-so-far" : "complex";
  }
}
