const prefix = "api/v1";

/** An answer that is not a success. Status 0 is no answer at all. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @typedef {keyof API.Routes} Route */
/** @typedef {Record<string, string | number | boolean>} Values Those that the path does not name go in the query. */

/**
 * @param {Route} route
 * @param {Values} values
 */
export function urlOf(route, values = {}) {
  const query = new URLSearchParams(Object.entries(values).map(([name, value]) => [name, String(value)]));
  const path = route.slice(route.indexOf(" ") + 1).replace(/\{(\w+)\}/g, (_, name) => {
    const value = query.get(name) ?? "";
    query.delete(name);
    return encodeURIComponent(value);
  });
  return prefix + path + (query.size ? `?${query}` : "");
}

/**
 * @template {Route} R
 * @param {R} route
 * @param {Values} values
 * @param {{body?: API.Routes[R]["body"], signal?: AbortSignal, token?: string}} options
 * @returns {Promise<API.Routes[R]["answer"]>}
 */
export async function call(route, values = {}, { body, signal, token } = {}) {
  try {
    const answer = await fetch(urlOf(route, values), {
      method: route.slice(0, route.indexOf(" ")),
      headers: token ? { Authorization: `Bearer ${token}` } : {},
      body: body instanceof Blob ? body : JSON.stringify(body),
      signal,
    });
    const content = await answer.json();
    if (!answer.ok) throw new Refusal(answer.status, content.error);
    return content;
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal(0, "the network does not answer");
  }
}

/** @param {unknown} error */
export const causeOf = (error) => (error instanceof Error ? error.message : String(error));
