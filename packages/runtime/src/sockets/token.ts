import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { readFileSync } from "node:fs";
import { InputError } from "@dackf/estimation";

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

/** DACKF_TOKEN, or else what is in the file that DACKF_TOKEN_FILE names, as for a Docker secret. */
export function tokenFromEnvironment(): string | undefined {
  const { DACKF_TOKEN: token, DACKF_TOKEN_FILE: file } = process.env;
  if (token || !file) return token || undefined;
  let text: string;
  try {
    text = readFileSync(file, "utf8").trim();
  } catch (error) {
    throw new InputError(`cannot read DACKF_TOKEN_FILE: ${(error as Error).message}`);
  }
  if (!text) throw new InputError(`DACKF_TOKEN_FILE: ${file} is empty`);
  return text;
}
