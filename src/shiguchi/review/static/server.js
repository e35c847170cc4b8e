// Talks to shiguchi, and shows what it has to say.

const notice = document.querySelector("#notice");
let timer;

// Shows a message at the top of the page. Bad news stays longer.
export function tell(text, isBad = false) {
  clearTimeout(timer);
  notice.textContent = text;
  notice.className = isBad ? "bad" : "";
  notice.hidden = false;
  timer = setTimeout(() => (notice.hidden = true), isBad ? 15000 : 2500);
}
notice.onclick = () => (notice.hidden = true);

// Returns the server's answer, or { error }. With `fields`, the request is a POST.
export async function ask(path, fields) {
  // This file's own address carries the token.
  const address = new URL(`../${path}`, import.meta.url);
  const options = fields ? { method: "POST", body: encoded(fields) } : {};
  try {
    const response = await fetch(address, options);
    return await response.json();
  } catch {
    return { error: document.body.dataset.lost };
  }
}

function encoded(fields) {
  const hasFile = fields instanceof FormData && [...fields.values()].some((value) => value instanceof File);
  return hasFile ? fields : new URLSearchParams(fields);
}
