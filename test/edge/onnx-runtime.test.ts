import { describe, expect, it } from "vitest";
import { openOwnGraph } from "../../edge/runtime/onnx-session.js";
import { encodeModel, trustedFile } from "../../shared/file/model-file.js";
import { expectAllNear } from "../support/expect.js";
import { randomModel, upTo } from "../support/models.js";
import { engine, sessionOf } from "../support/onnx.js";
import { denseRow } from "../support/oracle.js";

const SIZE = 120;
const picks = (length) => upTo(length).map((step) => (step * 7 + 3) % SIZE);

describe("onnxruntime-web", () => {
  it.each(["cdm:48", "sequence:48"])("gives %s's definition, whether or not the first half is skipped", (spec) => {
    const model = randomModel(spec, SIZE, { spread: 0.2 });
    const { scorer, release } = sessionOf(model);
    for (const [offered, lengths] of [
      [undefined, [0, 1, 4]],
      [undefined, [2, 5, 40, SIZE - 1]],
      [picks(50), [0, 3]],
      [undefined, [3]],
    ]) {
      const prefixes = lengths.map(picks);
      const expected = prefixes.flatMap((prefix) => denseRow(model, offered ?? upTo(SIZE), prefix));
      expectAllNear(scorer.probabilities(offered, prefixes), expected, 1e-5);
    }
    release();
  });

  it("runs an order-aware model on its file's own graph, as it would a kind with no serving graphs", () => {
    const model = randomModel("sequence:3", SIZE, { spread: 0.5 });
    const { scorer, release } = openOwnGraph(engine, trustedFile(encodeModel(model)));
    for (const prefixes of [[[]], [0, 5, 2].map(picks)]) {
      const expected = prefixes.flatMap((prefix) => denseRow(model, upTo(SIZE), prefix));
      expectAllNear(scorer.probabilities(undefined, prefixes), expected, 1e-5);
    }
    release();
  });

  it("gives back all the memory of a released session", () => {
    const models = [randomModel("sequence:16", 2000), randomModel("cdm:full", 250), randomModel("mnl", 9000)];
    const heapAfter = (sessions) => {
      for (const count of upTo(sessions)) {
        for (const { scorer, release } of models.map(sessionOf)) {
          scorer.probabilities(upTo(9), upTo(1 + (count % 3)).map(upTo));
          release();
        }
      }
      return engine.library.words(1).buffer.byteLength;
    };
    // Keeping the tables of these would take 40 MB. The heap starts at 16.
    expect(heapAfter(3)).toBe(heapAfter(80));
  });

  it("keeps sessions apart that share its ports, while its memory grows", () => {
    const [first, second] = [1, 2].map((seed) => randomModel("cdm:full", 6, { seed }));
    const sessions = [first, second].map(sessionOf);
    for (const round of upTo(3)) {
      [first, second].forEach((model, index) =>
        expectAllNear(
          sessions[index].scorer.probabilities(undefined, [[round]]),
          denseRow(model, upTo(6), [round]),
          1e-6,
        ),
      );
      engine.library.free(engine.library.words((round + 1) * 2 ** 23).byteOffset);
    }
  });

  it("throws the runtime's own reason for a file that it cannot load", () => {
    expect(() => engine.library.createSession(Uint8Array.of(1, 2, 3))).toThrow(/failed with code \d+: .*protobuf/i);
  });
});
