export const ALGORITHMS = [
  "d-ackf",
  "d-ackf-information",
  "d-ckf",
  "diffusion-kf",
  "central-ackf",
  "central-ckf",
  "local-ackf",
] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

export const ARITHMETICS = ["dual", "complex"] as const;
export type Arithmetic = (typeof ARITHMETICS)[number];

/** What an algorithm believes about the system, and whose readings it has. */
export interface AlgorithmTraits {
  /** False: it ignores A, B and every pseudocovariance. */
  readonly widelyLinear: boolean;
  /** False: it ignores correlation between nodes. */
  readonly crossTerms: boolean;
  readonly form: "gain" | "information";
  readonly reach: "neighbours" | "everyone" | "self";
}

export const ALGORITHM_TRAITS: Readonly<Record<Algorithm, AlgorithmTraits>> = {
  "d-ackf": { widelyLinear: true, crossTerms: true, form: "gain", reach: "neighbours" },
  "d-ackf-information": { widelyLinear: true, crossTerms: false, form: "information", reach: "neighbours" },
  "d-ckf": { widelyLinear: false, crossTerms: true, form: "gain", reach: "neighbours" },
  "diffusion-kf": { widelyLinear: false, crossTerms: false, form: "gain", reach: "neighbours" },
  "central-ackf": { widelyLinear: true, crossTerms: true, form: "gain", reach: "everyone" },
  "central-ckf": { widelyLinear: false, crossTerms: true, form: "gain", reach: "everyone" },
  "local-ackf": { widelyLinear: true, crossTerms: true, form: "gain", reach: "self" },
};

export function isCentral(algorithm: Algorithm): boolean {
  return ALGORITHM_TRAITS[algorithm].reach === "everyone";
}
