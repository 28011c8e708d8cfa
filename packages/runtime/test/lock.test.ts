import { readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { range } from "@dackf/estimation";
import { expect, onTestFinished, test } from "vitest";
import { newRun } from "../../../test/support/folders.ts";
import { put, scratch, until } from "../../../test/support/processes.ts";
import { FolderLock } from "../src/folder/lock.ts";

/** The claim of a process whose socket is out of reach, as in another container on the same bind mount. */
const FOREIGN = "lock-000000000-0123456789ab";

test("of many claimants exactly one wins, and the folder is free again once it lets go", async () => {
  const folder = scratch();
  for (const _ of range(10)) {
    const winners = (await Promise.all(range(6).map(() => FolderLock.take(folder)))).filter(Boolean);
    expect(winners).toHaveLength(1);
    expect(await FolderLock.take(folder)).toBeUndefined();
    winners[0].release();
    expect(readdirSync(folder)).toEqual([]);
  }
});

test("a holder in another container keeps the folder while its claim is renewed", async () => {
  const folder = scratch();
  const claim = put(folder, FOREIGN, "");
  const heartbeat = setInterval(() => utimesSync(claim, new Date(), new Date()), 20);
  onTestFinished(() => clearInterval(heartbeat));
  expect(await FolderLock.take(folder)).toBeUndefined();
  expect(readdirSync(folder)).toEqual([FOREIGN]);
});

test("a claim from before a power cut is cleared away", async () => {
  const folder = scratch();
  utimesSync(put(folder, FOREIGN, ""), 0, 0);
  (await FolderLock.take(folder)).release();
  expect(readdirSync(folder)).toEqual([]);
});

test("a clock whose claim was taken for dead writes nothing more", async () => {
  const run = await newRun({ steps: 1_000_000, clock: { intervalMs: 5 } });
  const playing = run.playOn({ logLevel: "silent" });
  await until(() => run.summary()?.steps > 0);
  const contents = () => ["record", "estimates", "summary", "live"].map((name) => readFileSync(run.path(name), "utf8"));
  const before = contents();
  rmSync(
    join(
      run.folder,
      readdirSync(run.folder).find((name) => name.startsWith("lock-")),
    ),
  );
  await expect(playing).rejects.toThrow("another took it over");
  expect(contents()).toEqual(before);
});
