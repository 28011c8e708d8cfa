/** Numbers the distinct texts that it is given. While they ascend, as most files' times do, it needs no table of them. */
export class TextIndex {
  readonly texts: string[] = [];
  private places?: Map<string, number>;
  private latest = -1;

  /** A new text gets the next place. */
  placeOf(text: string): number {
    this.latest = this.find(text) ?? this.add(text);
    return this.latest;
  }

  private find(text: string): number | undefined {
    const { texts, latest } = this;
    if (!this.places && (texts.length === 0 || follows(text, texts[texts.length - 1]))) return undefined;
    if (texts[latest] === text) return latest;
    const next = (latest + 1) % texts.length;
    if (texts[next] === text) return next;
    this.places ??= new Map(texts.map((each, place) => [each, place]));
    return this.places.get(text);
  }

  private add(text: string): number {
    // A slice would keep its whole piece of the file in memory. A sum becomes a copy as soon as it is compared.
    const own = text.slice(0, 1) + text.slice(1);
    this.places?.set(own, this.texts.length);
    return this.texts.push(own) - 1;
  }
}

/** By length first, so that 10 follows 9. */
function follows(text: string, before: string): boolean {
  return text.length === before.length ? text > before : text.length > before.length;
}
