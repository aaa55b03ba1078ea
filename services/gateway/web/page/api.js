// Calls to the gateway. The token stays in this tab, and is sent only as a header.

export class Refused extends Error {
  constructor(status, text) {
    super(text);
    this.status = status;
  }
}

export const keepToken = (token) => sessionStorage.setItem("token", token);
export const hasToken = () => sessionStorage.getItem("token") !== null;

export async function get(path, query = {}) {
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem("token")}` } : {};
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`,
                               { headers, signal: AbortSignal.timeout(30000) });
  if (!response.ok) throw new Refused(response.status, await response.text());
  return response;
}

export const getJson = async (path, query) => (await get(path, query)).json();
