import { pageAnswer, type Page } from "../../shared/feedback/lists.js";
import { Remote, type Target } from "./remote.js";

const PAGE_LISTS = 5000;

/** All that was written to a model's lists after a cursor. A list that is replaced meanwhile comes again. */
export async function* pagesAfter(target: Target, cursor = ""): AsyncGenerator<Page> {
  const remote = new Remote(target);
  for (let page = { cursor, more: true }; page.more;) {
    yield (page = await remote.json(pageAnswer, `/lists?after=${encodeURIComponent(page.cursor)}&limit=${PAGE_LISTS}`));
  }
}
