/** Tables 1 (RS) and 2 (RE) of "Choosing to Rank": held-out nats a ranking, in the order of MODELS. */

export const MODELS = ["mnl", "cdm:1", "cdm:4", "cdm:8", "pcmc", "mallows"];

export const PAPER: Record<"rs" | "re", Record<string, number[]>> = {
  rs: {
    "dublin-north": [8.36, 8.18, 7.61, 7.59, 8.15, 28.7],
    "dublin-west": [6.36, 6.27, 5.87, 5.86, 6.12, 16.88],
    meath: [8.46, 8.23, 7.59, 7.56, 8.05, 34.31],
    nascar: [113.0, 112.1, 103.9, 102.6, 95.6, 3485],
    letor: [12.2, 12.2, 10.5, 9.8, 9.3, 92.4],
    "pref-soc": [5.52, 5.53, 5.55, 5.54, 5.2, 16.7],
    "pref-soi": [4.1, 4.0, 3.9, 3.9, 3.9, 10.22],
  },
  re: {
    "dublin-north": [8.69, 8.57, 8.24, 8.22, 14.86, 9.88],
    "dublin-west": [6.6, 6.56, 6.39, 6.37, 11.43, 7.26],
    meath: [8.71, 8.49, 8.09, 8.05, 15.51, 9.98],
    nascar: [119.0, 112.6, 105.4, 97.5, 170.8, 665.6],
    letor: [12.8, 12.4, 10.6, 9.7, 20.5, 34.4],
    "pref-soc": [5.59, 5.56, 5.29, 5.17, 6.13, 16.7],
    "pref-soi": [4.2, 4.1, 4.0, 4.0, 7.4, 5.8],
  },
};
