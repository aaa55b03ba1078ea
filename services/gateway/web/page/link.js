// What is shown is all in the address, after the "#", so that any view can be sent or kept.

/** The link's settings: view, site, span, region, search, state and zone. */
export function linked() {
  const text = location.hash.slice(1);
  // "#ID" is short for a site's view.
  const settings = new URLSearchParams(text && !text.includes("=") ? `view=site&site=${text}` : text);
  return { view: "", ...Object.fromEntries(settings) };
}

/** The link to the present view with these changes. An empty value takes a setting off. */
export function linkWith(changes) {
  const settings = Object.entries({ ...linked(), ...changes }).filter(([, value]) => value);
  return `#${new URLSearchParams(settings)}`;
}

/** The link to another view, which keeps only the zone and the site. */
export const linkTo = (view, changes) =>
  linkWith({ view, span: "", region: "", search: "", state: "", ...changes });
