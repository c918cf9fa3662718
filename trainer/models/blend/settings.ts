/* Chosen on the validation picks of four public catalogues, and the same for all data. */

export const BATCH = 256;
/** The items that stand in for the catalogue in a batch's softmax, and the most that stand in for an offered set. */
export const RIVALS = 256;
export const OFFERED_RIVALS = 48;
/** Rivals are drawn by their count to this power. The popular ones are those that a pick has to beat. */
export const RIVAL_POWER = 0.9;

export const RATES = { item: 0.07, tag: 0.012, base: 0.02, shared: 0.005 };
/** By epoch. Vectors have length 1 whatever their rows', so decay makes a row forget: what is seen once fades. */
export const DECAYS = { item: 0.7, tag: 0.2, outer: 0.1 };
/** The chance that training hides a dimension, or an earlier pick. */
export const DROPOUTS = { dimension: 0.35, pick: 0.2 };
/** The weights that are kept are an average over about this many epochs. */
export const AVERAGED_EPOCHS = 3;
/** For decay and averaging, an epoch has at least this many batches. */
export const LEAST_EPOCH = 150;
