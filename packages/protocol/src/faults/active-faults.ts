import type { Fault } from "../fault.ts";

/** The faults that hold on each subject, such as a node or a link. Where several do, the latest decides. */
export class ActiveFaults<Held extends Fault> {
  private readonly bySubject = new Map<number, { readonly fault: Held; readonly order: number }[]>();
  private added = 0;

  subjects(): Iterable<number> {
    return this.bySubject.keys();
  }

  has(subject: number): boolean {
    return this.bySubject.has(subject);
  }

  /** Whether a fault that has no end holds on the subject. */
  isLasting(subject: number): boolean {
    return this.bySubject.get(subject)?.some(({ fault }) => fault.until === undefined) ?? false;
  }

  /** The latest fault on the subject, or on a wider one that includes it. */
  latest(subject: number, wider = subject): Held | undefined {
    const own = this.bySubject.get(subject)?.at(-1);
    const general = this.bySubject.get(wider)?.at(-1);
    return (own && general && general.order > own.order ? general : (own ?? general))?.fault;
  }

  add(subject: number, fault: Held): void {
    // Those under a fault that never ends cannot matter again.
    const held = (fault.until === undefined ? undefined : this.bySubject.get(subject)) ?? [];
    held.push({ fault, order: this.added++ });
    this.bySubject.set(subject, held);
  }

  /** Ends one fault, and returns whether it was the one that decided. */
  release(subject: number, fault: Held, wider = subject): boolean {
    const wasLatest = this.latest(subject, wider) === fault;
    const rest = this.bySubject.get(subject)?.filter((held) => held.fault !== fault) ?? [];
    if (rest.length > 0) this.bySubject.set(subject, rest);
    else this.bySubject.delete(subject);
    return wasLatest;
  }

  /** Ends one fault, and returns whether that has freed the subject. */
  frees(subject: number, fault: Held): boolean {
    return this.release(subject, fault) && !this.has(subject);
  }

  clear(subject: number): void {
    this.bySubject.delete(subject);
  }

  clearAll(): void {
    this.bySubject.clear();
  }
}
