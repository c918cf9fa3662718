/* The build writes the names out in place of this line, so that the client brings no schema or handler with it. */
export { QUERY_NAMES } from "../../shared/api/queries/index.js";
