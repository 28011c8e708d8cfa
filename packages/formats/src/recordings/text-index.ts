/** Numbers the distinct texts that it is given. While they ascend, as most files' times do, it needs no table of them. */
export class TextIndex {
  readonly texts: string[] = [];
  private places?: Map<string, number>;
  /** Of the last text that was added or found. */
  private latest = -1;

  /** Says whether the text is new. */
  add(text: string): boolean {
    const { texts } = this;
    const isAscending = !this.places && (texts.length === 0 || follows(text, texts[texts.length - 1]));
    if (!isAscending && this.placeOf(text) !== undefined) return false;
    // A copy, since a slice would keep its whole piece of the file in memory.
    const own = text.length < 13 ? text : [text[0], text.slice(1)].join("");
    this.latest = texts.push(own) - 1;
    this.places?.set(own, this.latest);
    return true;
  }

  placeOf(text: string): number | undefined {
    const { texts, latest } = this;
    const next = (latest + 1) % texts.length;
    if (texts[next] === text) this.latest = next;
    else if (texts[latest] !== text) {
      this.places ??= new Map(texts.map((each, place) => [each, place]));
      const place = this.places.get(text);
      if (place === undefined) return undefined;
      this.latest = place;
    }
    return this.latest;
  }
}

/** By length first, so that 10 follows 9. */
function follows(text: string, before: string): boolean {
  return text.length === before.length ? text > before : text.length > before.length;
}
