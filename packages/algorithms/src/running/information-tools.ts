import {
  Decorrelator,
  type DualSensor,
  type FilterModel,
  InformationForm,
  isRealSystem,
  RunError,
  stateSize,
} from "@dackf/estimation";
import type { AlgorithmNode } from "../interface.ts";
import type { Briefing } from "./briefing.ts";
import type { Screen } from "./screen.ts";

type Tools = Pick<AlgorithmNode, "information" | "belief" | "readingInformation">;

/** A node's functions for the information form. A singular matrix that the checks at load did not foresee ends the run. */
export function informationTools(
  { algorithm, id, system, index, inReach }: Briefing,
  ownModel: () => FilterModel,
  currentStep: () => number,
  screen?: Screen,
): Tools {
  // Most algorithms use none of this.
  let known: InformationForm | undefined;
  const form = () => (known ??= new InformationForm(2 * stateSize(system), isRealSystem(system)));
  let own: { sensor: DualSensor; decorrelator: Decorrelator } | undefined;
  const singular = (matrix: string): never => {
    throw new RunError(
      `${algorithm} must invert ${matrix} at node ${id}, but at step ${currentStep()} it is singular, or too nearly so for double precision. Use d-ackf or relay, which invert nothing`,
    );
  };
  return {
    information: ({ estimate, covariance }) => form().of(estimate, covariance) ?? singular("a covariance"),
    belief: (information) => form().belief(information) ?? singular("an information matrix"),
    readingInformation(predicted, step, reading) {
      const values = reading instanceof Float64Array ? reading : Float64Array.from(reading);
      const around = { estimate: predicted.estimate, covariance: () => predicted.covariance };
      const sensor = ownModel().sensorAt(step, around, values);
      if (own?.sensor !== sensor) own = { sensor, decorrelator: new Decorrelator(sensor) };
      const news = form().ofReadings(own.decorrelator, values) ?? singular("the covariance of the sensor's noise");
      if (!screen) return news;
      const weight = screen.weightAlone(step, inReach.indexOf(index), values, predicted);
      for (let at = 0; at < news.length; at++) news[at] *= weight;
      return news;
    },
  };
}
