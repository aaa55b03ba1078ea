// Calls to the gateway. The token stays in this tab, and is sent only as a header.

export class Refused extends Error {
  constructor(status, text) {
    super(text);
    this.status = status;
  }
}

export const keepToken = (token) => sessionStorage.setItem("token", token);
export const hasToken = () => sessionStorage.getItem("token") !== null;

/** With a `body`, it is a POST. Empty values are left out of the query. */
export async function get(path, query = {}, body = undefined) {
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem("token")}` } : {};
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value || value === 0));
  const response = await fetch(`api/${path}?${given}`,
                               { method: body ? "POST" : "GET", headers, body, signal: AbortSignal.timeout(60000) });
  if (!response.ok) throw new Refused(response.status, (await response.text()) || response.statusText);
  return response;
}

export const getJson = async (path, query) => (await get(path, query)).json();
