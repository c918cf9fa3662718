/** The library. Importing it loads neither TensorFlow.js nor Miniflare. */

export { NextpickError, type ErrorCode } from "../shared/errors.js";
export { LIMITS } from "../shared/limits.js";

export {
  fromLists,
  readRankings,
  type FileDescription,
  type NamedRanking,
  type Reading,
  type Row,
} from "./read/index.js";
export { readFolder } from "./read/folder.js";
export { inspect, type Inspection } from "./read/inspect.js";
export type { Format, Input, Layout, ReadOptions } from "./read/options.js";
export type { Dataset, Ranking, Unlisted } from "../shared/rankings.js";

export { train, type Training } from "./train.js";
export type { TrainOptions } from "./fit-model.js";
export type { Selection } from "./select/choose.js";
export { evaluate, type EvaluateOptions, type Evaluation, type NamedDataset } from "./evaluate/index.js";
export type { Result } from "./evaluate/results.js";
export { strengths, type Strength } from "./evaluate/strengths.js";
export { report, type ReportOptions } from "./report/index.js";

export { decodeModel, encodeModel, versionOf, type Model } from "../shared/file/model-file.js";
export type { Metadata } from "../shared/file/metadata.js";
export { loadModel, saveModel } from "./model-files.js";
export { predict, query, type QueryOptions } from "./predict.js";
export type { Answer } from "../shared/api/answers.js";
export type { QueryName, QueryRequest } from "../shared/api/requests.js";
export { simulate, type SimulateOptions } from "./simulate.js";

export { serve, type ModelSource, type ServeOptions, type Server } from "./serve/index.js";
export { init, type InitOptions } from "./serve/init.js";
export { downloadLive, listVersions, publish, rollback } from "./publish/index.js";
export type { Target } from "./publish/remote.js";
export { retrain, type RetrainOptions, type Retraining } from "./publish/retrain.js";

export { choiceProbabilities, type ChoiceModel } from "../shared/models/choice-model.js";
export { choiceModelOf } from "../shared/queries/scorer.js";
export type { Choice, Representation } from "../shared/representations/representation.js";
export type { RepresentationName } from "../shared/representations/index.js";
export { repeatedSelection } from "../shared/representations/repeated-selection.js";
export { repeatedElimination } from "../shared/representations/repeated-elimination.js";
export { permutedSelection } from "../shared/representations/permuted-selection.js";
export { pairwise } from "../shared/representations/pairwise.js";
export { choiceProduct, normalisingConstant } from "../shared/representations/normalising-constant.js";
