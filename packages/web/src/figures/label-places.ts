import { distance, type Pair } from "../map/geometry.ts";

/** In pixels, with y downwards. */
const LINE_HEIGHT = 13;
const CHARACTER_WIDTH = 6.5;
const MARKER_SIZE = 10;
const ABOVE: Pair = [0, -13];
const DISTANCES = [26, 42, 58, 74, 90, 120, 150];
const DIRECTIONS = 24;

interface Area {
  readonly middle: Pair;
  readonly width: number;
  readonly height: number;
}

const overlap = (a: Area, b: Area) =>
  Math.abs(a.middle[0] - b.middle[0]) < (a.width + b.width) / 2 &&
  Math.abs(a.middle[1] - b.middle[1]) < (a.height + b.height) / 2;

/**
 * How far each marker's label stands from it, within a frame of this size. A label is just above its marker if that
 * covers nothing. Otherwise it takes the nearest free place, on the side away from the markers that crowd it.
 */
export function labelOffsets(markers: readonly { readonly place: Pair; readonly text: string }[], frame: Pair): Pair[] {
  const taken: Area[] = markers.map(({ place }) => ({ middle: place, width: MARKER_SIZE, height: MARKER_SIZE }));
  return markers.map(({ place, text }) => {
    const areaAt = ([dx, dy]: Pair): Area => ({
      middle: [place[0] + dx, place[1] + dy],
      width: CHARACTER_WIDTH * (text.length + 1),
      height: LINE_HEIGHT,
    });
    const isFree = (offset: Pair) => !taken.some((other) => overlap(areaAt(offset), other));
    const isInFrame = (offset: Pair) => areaAt(offset).middle.every((value, axis) => value > 0 && value < frame[axis]);
    const crowd = markers.filter((other) => distance(other.place, place) < 2 * MARKER_SIZE);
    const room = (offset: Pair) => crowd.reduce((sum, other) => sum + distance(other.place, areaAt(offset).middle), 0);
    const further = DISTANCES.flatMap((length) => ringOf(length).sort((a, b) => room(b) - room(a))).filter(isInFrame);
    const offset = [...(crowd.length === 1 ? [ABOVE] : []), ...further].find(isFree) ?? ABOVE;
    taken.push(areaAt(offset));
    return offset;
  });
}

function ringOf(length: number): Pair[] {
  const angles = Array.from({ length: DIRECTIONS }, (_, at) => (2 * Math.PI * at) / DIRECTIONS);
  return angles.map((angle) => [length * Math.sin(angle), -length * Math.cos(angle)]);
}
