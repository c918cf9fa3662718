import element from "../../dist/element.txt";
import script from "../../dist/playground.txt";
import type { Call } from "../env.js";
import { content } from "../http/respond.js";
import page from "./index.html";
import style from "./style.css";

/** Nothing comes from elsewhere but the items' pictures, and nothing inline runs. */
const CONTENT_SECURITY_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data: https: http:; base-uri 'none'; form-action 'none'";

/** Mounted at /suggest, the page has no slash after it, so its links must name that folder. */
function pageAt(url: string): string {
  const folder = new URL(url).pathname.split("/").at(-1)?.replaceAll("&", "&amp;");
  return folder ? page.replaceAll('="./', () => `="./${folder}/`) : page;
}

const asset = (path: string, type: string, textAt: (url: string) => string) => ({
  path,
  handle: (call: Call) =>
    content(call, textAt(call.req.url), {
      "content-type": `${type}; charset=utf-8`,
      "cache-control": "public, no-cache",
      "content-security-policy": CONTENT_SECURITY_POLICY,
    }),
});

export const ELEMENT = asset("/element.js", "text/javascript", () => element);

export const PLAYGROUND = [
  asset("/", "text/html", pageAt),
  asset("/playground.js", "text/javascript", () => script),
  asset("/playground.css", "text/css", () => style),
];
