import { count, figure, plural, rounded } from "@dackf/formats";
import { describeComtrade } from "@dackf/formats/comtrade";
import { remarkOn } from "../load.ts";
import { print, printJson, table } from "../output/text.ts";

const SHOWN_SAMPLES = 3;
const SHOWN_STRETCHES = 12;

/** `check` for a COMTRADE record. */
export async function checkRecord(
  file: string,
  { json, encoding }: { json?: boolean; encoding?: string },
): Promise<void> {
  const { times, channels, ...record } = await describeComtrade(file, { encoding, most: SHOWN_SAMPLES });
  remarkOn(record);
  if (json) {
    const listed = channels.map(({ values, ...channel }) => ({ ...channel, firstSamples: [...values] }));
    return printJson({ ...record, firstTimes: [...times], channels: listed });
  }

  const { station, device, lineFrequency, utcOffsetMinutes: zone, stretches, statusChannels } = record;
  const facts = [
    ["Recorder", [station, device].filter(Boolean).join(", ") || "not named"],
    ["Format", `revision ${record.revision}, ${record.dataType}`],
    ["Line frequency", lineFrequency ? `${lineFrequency} Hz` : "not declared"],
    [
      "First sample",
      `${record.start ?? "no date"}${zone === undefined ? "" : `, at UTC${zone < 0 ? "" : "+"}${zone / 60} h`}`,
    ],
    ["Trigger", record.trigger ?? "no date"],
    ["Samples", `${count(record.samples)}, over ${rounded(record.duration, 7)} s`],
    ["Times", record.timing.verdict],
    ["Channels", `${channels.length} analog, and ${statusChannels.length} of status`],
  ];
  const rates = stretches
    .slice(0, SHOWN_STRETCHES)
    .map(({ first, last, declaredRate, rate, from, to }) => [
      `${first} to ${last}`,
      String(declaredRate ?? "–"),
      figure(rate, 6),
      from.toFixed(6),
      to.toFixed(6),
    ]);
  const listed = channels.map(({ number, name, phase, unit, side = "", values }) => [
    String(number),
    phase,
    unit,
    side,
    ...Array.from(values, (value) => figure(value, 7)),
    // Last, since names in other scripts are wider than their letters.
    name,
  ]);
  const sampleNames = Array.from(times, (_, at) => `Sample ${at + 1}`);
  print(
    `${file} is a valid COMTRADE record.`,
    "",
    table(facts, [0, 1]),
    "",
    table([["Samples", "Declared Hz", "Timed Hz", "From (s)", "To (s)"], ...rates]),
    ...(stretches.length > rates.length
      ? [`… and ${plural(stretches.length - rates.length, "more rate")}, which --json lists`]
      : []),
    "",
    table([["Channel", "Phase", "Unit", "Side", ...sampleNames, "Name"], ...listed], [1, 2, 3, 4 + times.length]),
  );
}
