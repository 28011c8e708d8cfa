import { type ComplexMatrix, isZero, type System, valueAt } from "@dackf/estimation";
import type { Graph } from "@dackf/formats";
import type { ComponentLabel } from "@dackf/protocol";
import { writeYaml } from "@dackf/topology";
import { Document, isCollection, isMap, isSeq } from "yaml";
import { speltMatrix } from "../topology-values.ts";

export interface TopologyParts {
  readonly comment: string;
  readonly system: System;
  /** Each pseudocovariance equals its covariance, so one key stands for them all. */
  readonly isReal: boolean;
  readonly components: readonly ComponentLabel[];
  readonly graph: Graph;
  readonly observations: object;
}

/** A system that does not change with time, as a topology file in the long form. Zeros are left out. */
export function topologyText(
  { comment, system, isReal, components, graph, observations }: TopologyParts,
  digits: number,
): string {
  const fields = (matrices: object) =>
    Object.fromEntries(
      (Object.entries(matrices) as [string, ComplexMatrix][])
        .filter(([key, matrix]) => !isZero(matrix) && !(isReal && ["P", "U", "pseudocovariance"].includes(key)))
        .map(([key, matrix]) => [key, speltMatrix(matrix, ["input", "offset", "mean"].includes(key), digits)]),
    );
  const ids = graph.nodes.map(({ id }) => id);

  const document = new Document(
    {
      version: 1,
      ...(isReal && { real: true }),
      observations,
      model: { type: "linear", components, ...fields(valueAt(system.dynamics, 1)), initial: fields(system.initial) },
      nodes: graph.nodes.map(({ id, position }, node) => ({
        id,
        ...fields(valueAt(system.sensors[node], 1)),
        position,
      })),
      links: graph.links.map((link) => link.map((node) => ids[node])),
      ...(system.correlations.length > 0 && {
        correlations: system.correlations.map(({ between, moments }) => ({
          between: between.map((node) => ids[node]),
          ...fields(valueAt(moments, 1)),
        })),
      }),
    },
    { aliasDuplicateObjects: false },
  );
  document.commentBefore = comment.replace(/^/gm, " ");
  const remarks: Readonly<Record<string, string>> = isReal
    ? {
        model: " x = F x + input + w, where w has covariance Q",
        nodes: " y = H x + offset + v, where v has covariance R",
        correlations: " R = E{v_a v_bᵀ}",
      }
    : {
        model: " x = F x + A x* + input + w, where w has covariance Q and pseudocovariance P",
        nodes: " y = H x + B x* + offset + v, where v has covariance R and pseudocovariance U",
        correlations: " R = E{v_a v_bᴴ} and U = E{v_a v_bᵀ}",
      };
  // Each section is a block, and each thing in it takes one line.
  for (const { key, value } of isMap(document.contents) ? document.contents.items : []) {
    if (!isCollection(value)) continue;
    Object.assign(key as object, { spaceBefore: true, commentBefore: remarks[String(key)] });
    for (const item of isSeq(value) ? value.items : value.items.map((pair) => pair.value))
      if (isCollection(item)) item.flow = true;
  }
  return writeYaml(document);
}
