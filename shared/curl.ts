/** One word for a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A curl line that posts `body`. With `needsKey`, it takes the key from the shell's environment. */
export function curlLine(url: string, body: object, needsKey = false): string {
  const key = needsKey ? ` -H "Authorization: Bearer $NEXTPICK_API_KEY"` : "";
  return `curl ${shellWord(url)}${key} -H 'Content-Type: application/json' -d ${shellWord(JSON.stringify(body))}`;
}
