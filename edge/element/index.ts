import { NextPick } from "./next-pick.js";

export { NextPick };

declare global {
  interface HTMLElementTagNameMap {
    "next-pick": NextPick;
  }
}

// Served by the Worker, this script is at the root of the API.
NextPick.home = import.meta.url.replace(/[^/?#]*([?#].*)?$/, "");
if (globalThis.customElements && !customElements.get("next-pick")) customElements.define("next-pick", NextPick);
