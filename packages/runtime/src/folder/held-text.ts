/** UTF-8 takes at most this many bytes for each unit of a string's length. */
const MOST_BYTES_IN_A_UNIT = 3;
const LEAST_BYTES = 2 ** 13;

/** Text that waits to be written. It is held in one reused buffer, since as strings it would pile up as old garbage. */
export class HeldText {
  byteLength = 0;
  private bytes = Buffer.alloc(0);

  add(text: string): void {
    const needed = this.byteLength + MOST_BYTES_IN_A_UNIT * text.length;
    if (needed > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(LEAST_BYTES, needed, 2 * this.bytes.length));
      this.bytes.copy(larger, 0, 0, this.byteLength);
      this.bytes = larger;
    }
    this.byteLength += this.bytes.write(text, this.byteLength);
  }

  /** Gives up all that it holds. The bytes last until the next `add`. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.byteLength);
    this.clear();
    return taken;
  }

  clear(): void {
    this.byteLength = 0;
  }
}
