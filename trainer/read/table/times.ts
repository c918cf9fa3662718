const CLOCK = /(?:[T ,]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?)?$/i.source;
const TIME = new RegExp(`^(\\d{1,4})([-/. ])(\\d\\d?|[a-z]{3,9})\\2(\\d{1,4})${CLOCK}`, "i");
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

const partsOf = (cell: string) => (cell.length < 60 ? TIME.exec(cell) : null);

export function isTime(cell: string): boolean {
  const parts = partsOf(cell);
  return parts !== null && (parts[1].length === 4 || parts[4].length === 4);
}

/** Whether the day comes before the month in dates such as 01/02/2026, if some date of the column shows it. */
function isDayFirst(cells: readonly string[]): boolean | undefined {
  const dates = cells
    .map(partsOf)
    .filter((parts) => parts !== null)
    .filter((parts) => parts[1].length < 4);
  if (dates.some(([, first, mark, second]) => Number(first) > 12 || mark === "." || /\D/.test(second))) return true;
  return dates.some((parts) => Number(parts[3]) > 12) ? false : undefined;
}

/**
 * Reads the times of a column as milliseconds, or NaN. Without a zone a time is UTC, so that no change of the local
 * clock reorders it. A date that could be either way round is NaN too.
 */
export function timeReader(sample: readonly string[]): (cell: string) => number {
  const dayFirst = isDayFirst(sample);
  return (cell) => {
    const parts = isTime(cell) && partsOf(cell);
    if (!parts) return NaN;
    const [
      ,
      first,
      ,
      second,
      third,
      hours = "0",
      minutes = "0",
      seconds = "0",
      half,
      sign,
      zoneHours = "0",
      zoneMinutes = "0",
    ] = parts;
    const middle = /\D/.test(second) ? MONTHS.indexOf(second.slice(0, 3).toLowerCase()) + 1 : Number(second);
    if (first.length < 4 && dayFirst === undefined && Number(first) !== middle) return NaN;
    const [year, month, day] = (
      first.length === 4 ? [first, middle, third] : dayFirst ? [third, middle, first] : [third, first, middle]
    ).map(Number);
    if (month < 1 || month > 12 || day < 1 || day > 31) return NaN;
    const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
    const offset = (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
    return Date.UTC(year, month - 1, day, hour, Number(minutes) - offset) + 1000 * Number(seconds);
  };
}
