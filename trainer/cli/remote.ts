import type { ChangeAnswer } from "../../shared/api/answers.js";
import { formatNumber } from "../../shared/format.js";
import { listVersions, publish, rollback } from "../commands/publish.js";
import type { Target } from "../remote/remote.js";
import { print, printJson } from "./messages.js";
import { textTable } from "./text-table.js";

export interface TargetFlags extends Omit<Target, "timeoutSeconds"> {
  timeout?: number;
  json?: boolean;
}

export const withTimeout = <Flags extends TargetFlags>(flags: Flags) => ({ ...flags, timeoutSeconds: flags.timeout });

function tell(change: ChangeAnswer, json?: boolean): void {
  const { model, version, previous } = change;
  if (json) printJson(change);
  else
    print(
      version === previous
        ? `${model}@${version} was live already.`
        : `${model}@${version} is live${previous ? `, in place of ${previous}` : ""}.`,
    );
}

export async function runPublish(path: string, flags: TargetFlags): Promise<void> {
  tell(await publish(path, withTimeout(flags)), flags.json);
}

export async function runRollback(flags: TargetFlags & { to?: string }): Promise<void> {
  tell(await rollback(withTimeout(flags)), flags.json);
}

export async function runVersions(flags: TargetFlags): Promise<void> {
  const answer = await listVersions(withTimeout(flags));
  const rows = answer.versions.map(({ version, uploaded, bytes, live }) => [
    version,
    live ? "live" : version === answer.previous ? "previous" : "",
    uploaded,
    formatNumber(bytes),
  ]);
  if (flags.json) printJson(answer);
  else print(...textTable([["version", "", "uploaded", "bytes"], ...rows], 3));
}
