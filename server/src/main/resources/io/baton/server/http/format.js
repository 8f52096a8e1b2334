// @ts-check
// Numbers, times and ids, for people.

/** @param {number} millis */
export function duration(millis) {
  if (millis < 1000) return `${millis} ms`;
  if (millis < 60_000) return `${(millis / 1000).toFixed(2)} s`;
  return `${Math.floor(millis / 60_000)} min ${Math.floor(millis / 1000) % 60} s`;
}

/** @param {number} count */
export function bytes(count) {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const unit = Math.floor(Math.log2(Math.max(1, count)) / 10);
  return `${(count / 1024 ** unit).toFixed(unit === 0 ? 0 : 1)} ${units[unit]}`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * Local time, with the date unless it is today.
 * @param {number} unixMillis
 * @param {3} [fractionalSecondDigits]
 */
export function time(unixMillis, fractionalSecondDigits) {
  const date = new Date(unixMillis);
  const isToday = date.toDateString() === new Date().toDateString();
  return date.toLocaleString('en-GB', {
    ...(isToday ? {} : { day: 'numeric', month: 'short' }),
    hour: '2-digit',
    minute: '2-digit',
    second: '2-digit',
    fractionalSecondDigits,
  });
}

/**
 * Cuts each sentinel id in the text to its first eight digits.
 * @param {string} text
 */
export function shortIds(text) {
  return text.replace(/\b([0-9a-f]{8})[0-9a-f]{32}\b/g, '$1');
}
