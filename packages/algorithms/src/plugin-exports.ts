import { builtInSensor, InputError, type NonlinearSensor } from "@dackf/estimation";
import type { Algorithm } from "./interface.ts";
import { ALIASES, builtInNamed, type Plugin } from "./registry.ts";

/** A name goes into flags, lists, tables and file names. */
export const ALGORITHM_NAME = /^[A-Za-z][\w.-]{0,59}$/;
const NAME_RULE = "a name of up to 60 letters, digits, dots, dashes and underscores, with a letter first";
/** What `--algorithm` takes beside names. */
const GROUPS = ["all", "field"];
const KEYS = ["name", "summary", "options", "phases", "reach", "assumes", "inverts", "step"];
const ASSUMPTIONS = ["widelyLinear", "crossTerms"];

/** What a module's default export holds. Throws an InputError that says what is wrong with it. */
export function contentsOf(exported: unknown, path: string): Pick<Plugin, "algorithms" | "sensors"> {
  const refuse = (flaw: string | undefined) => {
    if (flaw) throw new InputError(`${path}: ${flaw}`);
  };
  const listed: object[] = Array.isArray(exported) ? exported : [exported];
  if (listed.length === 0 || listed.some((each) => typeof each !== "object" || each === null))
    refuse(
      "a plug-in's default export must be an algorithm, such as { name, *step() {} }, a sensor, such as { sensor, measure() {} }, or a list of them",
    );
  const isSensor = (each: object) => !("step" in each) && ("sensor" in each || "measure" in each);
  const algorithms = listed.filter((each) => !isSensor(each)) as Algorithm[];
  const sensors = listed.filter(isSensor) as NonlinearSensor[];
  algorithms.forEach((algorithm, at) => {
    const isRepeated = algorithms.slice(0, at).some(({ name }) => name === algorithm.name);
    refuse(isRepeated ? `two algorithms are named ${algorithm.name}` : flawIn(algorithm));
  });
  sensors.forEach((own, at) => {
    const isRepeated = sensors.slice(0, at).some(({ sensor }) => sensor === own.sensor);
    refuse(isRepeated ? `two sensors are named ${own.sensor}` : flawInSensor(own));
  });
  return { algorithms, sensors };
}

function flawInSensor(own: NonlinearSensor): string | undefined {
  const { sensor: name, measure, options } = own;
  if (typeof name !== "string" || !ALGORITHM_NAME.test(name))
    return `a sensor needs, under the key sensor, ${NAME_RULE}, and this has ${JSON.stringify(name) ?? "none"}`;
  if (builtInSensor(name) || name === "linear" || name === "none")
    return `the name ${name} is one of dackf's own. Choose another`;
  if (typeof measure !== "function")
    return `the sensor ${name} needs a function measure(state, node), which returns a number`;
  const stray = (["jacobian", "residual"] as const).find((key) => !["undefined", "function"].includes(typeof own[key]));
  if (stray) return `the ${stray} of ${name} must be a function`;
  const misspelt = Object.keys(own).find(
    (key) => /^(jacobi|residu|gradient)/i.test(key) && key !== "jacobian" && key !== "residual",
  );
  if (misspelt) return `${name} has the key ${misspelt}, which dackf would ignore. It knows jacobian and residual`;
  return flawInDefaults(name, options);
}

function flawIn(algorithm: Algorithm): string | undefined {
  const { name, step, options, assumes = {}, inverts = [] } = algorithm;
  if (typeof name !== "string" || !ALGORITHM_NAME.test(name))
    return `an algorithm needs ${NAME_RULE}, and this has ${JSON.stringify(name) ?? "none"}`;
  if (builtInNamed(name) || ALIASES.has(name) || GROUPS.includes(name))
    return `the name ${name} is one of dackf's own. Choose another`;
  if (Object.prototype.toString.call(step) !== "[object GeneratorFunction]")
    return `the step of ${name} must be a generator, and not an async one: write *step(node, last, { step, reading }) { … }`;
  const misspelt = Object.keys(algorithm).find((key) => !KEYS.includes(key) && KEYS.includes(`${key}s`));
  if (misspelt) return `${name} has the key ${misspelt}, which dackf would ignore. Did you mean ${misspelt}s?`;
  if (!["undefined", "string"].includes(typeof algorithm.model))
    return `the model of ${name} must be a model's type, such as "three-phase"`;
  if (!isAssumptions(assumes))
    return `the assumes of ${name} may hold only ${ASSUMPTIONS.join(" and ")}, each true or false`;
  if (!Array.isArray(inverts) || inverts.some((each) => each !== "noise" && each !== "covariance"))
    return `the inverts of ${name} must be a list with "noise", "covariance" or both`;
  const stray = (["prepare", "overhead"] as const).find(
    (key) => !["undefined", "function"].includes(typeof algorithm[key]),
  );
  if (stray) return `the ${stray} of ${name} must be a function`;
  return flawInDefaults(name, options);
}

function flawInDefaults(name: string, options: unknown = {}): string | undefined {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    return `the options of ${name} must be an object of defaults, such as { share: 0.5 }`;
  try {
    structuredClone(options);
  } catch {
    return `the options of ${name} must be plain data, with no functions`;
  }
  return undefined;
}

function isAssumptions(assumes: unknown): boolean {
  if (typeof assumes !== "object" || assumes === null) return false;
  return Object.entries(assumes).every(
    ([key, value = true]) => ASSUMPTIONS.includes(key) && typeof value === "boolean",
  );
}
