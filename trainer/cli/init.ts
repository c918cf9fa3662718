import { shellWord } from "../../shared/curl.js";
import { init, type InitOptions } from "../commands/init.js";
import { print, printJson } from "./messages.js";

const TAKE_LITE =
  'The lite Worker is smaller, starts sooner, and is as fast or faster at every size. To take it, import "nextpick/worker/lite" in worker.js.';

export async function run(folder: string, flags: InitOptions & { json?: boolean }): Promise<void> {
  await init(folder, flags);
  if (flags.json) return printJson({ folder, lite: flags.lite ?? false });
  print(
    `Wrote ${folder}. To run it here, with the token in its .dev.vars:`,
    `  cd ${shellWord(folder)} && npm install`,
    "  npx wrangler dev",
    "To deploy it:",
    "  npx wrangler r2 bucket create nextpick-models",
    "  npx wrangler deploy",
    "  npx wrangler secret put NEXTPICK_TOKEN",
    'To learn each night, set NEXTPICK_FEEDBACK = "open" in wrangler.toml, and see .github/workflows/retrain.yml.',
    ...(flags.lite ? [] : [TAKE_LITE]),
  );
}
