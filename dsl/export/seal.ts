/** The first line of an exported file gives its format, and the hash of all the rest. */
const SEAL = /^\/\/ Lamina export, format 1, sha256 ([0-9a-f]{64})\n/;

async function hashOf(text: string): Promise<string> {
  const bytes = new TextEncoder().encode(text);
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (b) => b.toString(16).padStart(2, "0")).join("");
}

export async function sealed(text: string): Promise<string> {
  return `// Lamina export, format 1, sha256 ${await hashOf(text)}\n${text}`;
}

/** Whether a text is an export that nobody has edited, so that replacing it loses nothing. */
export async function isUntouched(text: string): Promise<boolean> {
  const found = SEAL.exec(text);
  return found?.[1] === await hashOf(text.slice(found?.[0].length));
}
