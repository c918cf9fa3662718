/** Uniform on [0, 1). */
export type Random = () => number;

/** MurmurHash3's finaliser: a bijection of 32-bit integers in which every bit moves every other. */
export function mix32(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** FNV-1a over UTF-16 units. */
export function hashText(text: string, start = 0x811c9dc5): number {
  let hash = start;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}

/** The sfc32 generator. It lives here so that no upgrade of a library changes what a seed gives. */
export function seededRandom(seed: number): Random {
  let a = mix32(seed + 0x9e3779b9) | 0;
  let b = mix32(a + Math.floor(seed / 2 ** 32)) | 0;
  let c = mix32(b + 1) | 0;
  let counter = 1;
  const random = () => {
    const next = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + next) | 0;
    return (next >>> 0) / 2 ** 32;
  };
  // The first few values are discarded, until the state is well mixed.
  for (let round = 0; round < 12; round++) random();
  return random;
}

export function shuffleInPlace<List extends { length: number; [index: number]: unknown }>(
  list: List,
  random: Random,
): List {
  for (let i = list.length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    const held = list[i];
    list[i] = list[j];
    list[j] = held;
  }
  return list;
}
