import { Hono } from "hono";
import { createApp } from "nextpick/worker/lite";
import pizza from "./pizza.onnx";

const app = new Hono();
app.get("/", (c) => c.text("A shop of your own"));
app.route("/suggest", createApp({ models: { pizza } }));

export default app;
