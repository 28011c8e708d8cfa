import { defineTopology } from "@dackf/topology";
import { expect } from "vitest";
import { put, scratch } from "../../../../test/support/processes.ts";

/** Links as text that does not depend on their order or direction. */
export const spell = (pairs) =>
  pairs
    .map((ends) => [...ends].sort().join("-"))
    .sort()
    .join(" ");

/** Goes through a topology, so that the keys are those that a user can write. */
export async function graphIn(file, settings) {
  const { scenario, notes, warnings } = await defineTopology({
    model: { type: "random-walk", noise: { variance: 1 } },
    sensors: { R: 1 },
    network: { ...settings, file },
  });
  const { nodes, links } = scenario;
  const ids = nodes.map(({ id }) => id);
  const named = spell(links.map((link) => link.map((node) => ids[node])));
  return { nodes, ids, links, named, said: [...notes, ...warnings].join("\n") };
}

export const read = (name, contents, settings) => graphIn(put(scratch(), name, contents), settings);

export const expectRefusal = (reading, message) =>
  expect(reading).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
