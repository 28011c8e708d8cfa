import { createHash, randomBytes, timingSafeEqual } from "node:crypto";

export function newToken(): string {
  return randomBytes(18).toString("hex");
}

/** Encoded, since a user's token may hold characters that a header cannot. */
export function bearer(token: string): string {
  return `Bearer ${encodeURIComponent(token)}`;
}

export function presentsToken(authorization: string | undefined, token: string): boolean {
  const digest = (text: string) => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(authorization ?? ""), digest(bearer(token)));
}
