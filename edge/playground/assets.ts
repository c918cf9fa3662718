import script from "../../dist/playground.txt";
import page from "./index.html";
import style from "./style.css";

/** Nothing comes from elsewhere, and nothing inline runs. */
export const CONTENT_SECURITY_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'";

export const ASSETS = [
  { path: "/", type: "text/html", text: page },
  { path: "/playground.js", type: "text/javascript", text: script },
  { path: "/playground.css", type: "text/css", text: style },
];
