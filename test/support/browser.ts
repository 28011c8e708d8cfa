import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { CHROMIUM } from "./resources.ts";

/** Opens a page in real Chromium. `problems` collects its console's errors, its dialogs and its requests to other places. */
export async function openPage(url) {
  const browser = await chromium.launch({
    executablePath: CHROMIUM,
    args: ["--disable-background-networking", "--disable-gpu"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(60_000);
  const problems = [];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(`a dialog: ${dialog.message()}`));
  page.on(
    "request",
    (request) => new URL(request.url()).hostname !== "127.0.0.1" && problems.push(`a request for ${request.url()}`),
  );
  await page.goto(url);
  return { page, problems };
}
