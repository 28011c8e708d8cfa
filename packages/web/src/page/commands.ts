import { useState } from "preact/hooks";

export interface Commands {
  /** False without the link's token, and once the run is over. */
  readonly areAllowed: boolean;
  /** A fault as a topology file gives it. */
  fault(fault: object): void;
  pace(pace: { paused?: boolean; step?: boolean; intervalMs?: number }): void;
  /** The page's address has no token, or that of another run. */
  readonly lacksToken: boolean;
  /** Why the last one was refused. */
  readonly refusal?: string;
}

/** After the #, so that the browser never sends it in a request's address. */
const TOKEN = new URLSearchParams(location.hash.slice(1)).get("token");
addEventListener("hashchange", () => location.reload());

export function useCommands(isLive: boolean): Commands {
  const [refusal, setRefusal] = useState<string>();
  const [lacksToken, setLacksToken] = useState(TOKEN === null);
  const post = (path: string, body: object) => {
    fetch(path, {
      method: "POST",
      headers: { authorization: `Bearer ${encodeURIComponent(TOKEN ?? "")}` },
      body: JSON.stringify(body),
    })
      .then(async (response) => {
        if (response.status === 401) setLacksToken(true);
        else setRefusal(response.ok ? undefined : (await response.json()).error);
      })
      .catch(() => setRefusal("the clock does not answer"));
  };
  return {
    areAllowed: isLive && !lacksToken,
    lacksToken,
    fault: (fault) => post("/api/fault", fault),
    pace: (pace) => post("/api/pace", pace),
    refusal,
  };
}
