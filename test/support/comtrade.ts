// Writes COMTRADE records of a made-up grid, in every dialect.

const MARKERS = { ASCII: 99_999, BINARY: -(2 ** 15), BINARY32: -(2 ** 31), FLOAT32: -3.4028234e38 };
export const VOLTS_IN_A_COUNT = 0.004;

/** Phases a, b and c at a time, of 100 V. From `faultAt` on, phase a has 40%. */
export const grid =
  ({ frequency = 50, faultAt = Number.POSITIVE_INFINITY } = {}) =>
  (time) =>
    [0, 1, 2].map(
      (phase) => (phase === 0 && time >= faultAt ? 40 : 100) * Math.cos(2 * Math.PI * (frequency * time - phase / 3)),
    );

/** Returns the contents of its .cfg and .dat, and of a .cff. `voltages` and `stamp` get each sample's time and place. */
export function comtrade({
  revision = 1999,
  type = "ASCII",
  rates = [[1600, 160]],
  times = timesOf(rates),
  voltages = grid(),
  stamp = (time) => Math.round(1e6 * time),
  number = (at) => at + 1,
  names = ["Va", "Vb", "Vc"],
  channel = () => ({}),
  status = 17,
  lineFrequency = 50,
  start = revision === 1991 ? "03/04/17,10:00:00.250000" : "04/03/2017,10:00:00.250000",
  trigger = start,
  multiplier = 1,
  zone = "0",
} = {}) {
  const isOld = revision === 1991;
  const channels = names.map((name, at) => ({
    name,
    unit: "V",
    scale: VOLTS_IN_A_COUNT,
    skew: 0,
    side: "1000,1,S",
    ...channel(at),
  }));
  const cfg = [
    `Station,Relay${isOld ? "" : `,${revision}`}`,
    `${names.length + status},${names.length}A,${status}D`,
    ...channels.map(
      ({ name, unit, scale, skew, side }, at) =>
        `${at + 1},${name},${"ABC"[at % 3]},,${unit},${scale},0,${skew},-32767,32767${isOld ? "" : `,${side}`}`,
    ),
    ...Array.from({ length: status }, (_, at) => `${at + 1},Trip ${at + 1},${isOld ? "" : ",,"}0`),
    lineFrequency,
    rates[0][0] === 0 ? 0 : rates.length,
    ...rates.map((rate) => rate.join()),
    start,
    trigger,
    type,
    ...(isOld ? [] : [multiplier]),
    ...(revision >= 2013 ? [`${zone},${zone}`, "0,0"] : []),
    "",
  ].join("\r\n");

  const marker = isOld ? { ASCII: 999_999, BINARY: -1 }[type] : MARKERS[type];
  const rows = times.map((time, at) => ({
    number: number(at),
    stamp: stamp(time, at),
    counts: voltages(time, at).map((volts) => (Number.isNaN(volts) ? marker : Math.round(volts / VOLTS_IN_A_COUNT))),
  }));
  const dat = Buffer.concat(
    rows.map((row) => (type === "ASCII" ? asciiRow(row, status) : binaryRow(row, status, type))),
  );
  const section = type === "ASCII" ? "ASCII" : `BINARY: ${dat.length}`;
  const head = `--- file type: CFG ---\r\n${cfg}--- file type: HDR ---\r\nA test.\r\n--- file type: DAT ${section} ---\r\n`;
  return { cfg, dat, cff: Buffer.concat([Buffer.from(head), dat]) };
}

/** The two files of a record, by their names. */
export function pair(name, options) {
  const { cfg, dat } = comtrade(options);
  return { [`${name}.cfg`]: cfg, [`${name}.dat`]: dat };
}

function timesOf(rates) {
  let [start, first] = [0, 0];
  return rates.flatMap(([rate, last]) => {
    const times = Array.from({ length: last - first }, (_, at) => start + at / rate);
    [start, first] = [start + (last - first) / rate, last];
    return times;
  });
}

function asciiRow({ number, stamp, counts }, status) {
  return Buffer.from(`${[number, stamp, ...counts, ...Array(status).fill(1)].join()}\r\n`);
}

function binaryRow({ number, stamp = 0xffff_ffff, counts }, status, type) {
  const [size, write] = { BINARY: [2, "writeInt16LE"], BINARY32: [4, "writeInt32LE"], FLOAT32: [4, "writeFloatLE"] }[
    type
  ];
  const row = Buffer.alloc(8 + size * counts.length + 2 * Math.ceil(status / 16), 0xff);
  row.writeUInt32LE(number);
  row.writeUInt32LE(stamp, 4);
  for (const [at, count] of counts.entries()) row[write](count, 8 + size * at);
  return row;
}
