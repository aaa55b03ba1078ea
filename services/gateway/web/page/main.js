// Shows the view that the link names, and keeps it up to date: it asks for a pulse, and draws again
// when that has changed.

import { get, hasToken, keepToken, Refused } from "./api.js";
import { drawFleet, showMoreRows } from "./fleet.js";
import { linked, linkTo, linkWith } from "./link.js";
import { offerFormats } from "./schedule.js";
import { drawSite, drawSiteScores } from "./site.js";
import { drawSky } from "./sky.js";
import { byId, clockOf, offer, tell } from "./text.js";

const PULSE_MS = 2000;
// Forecasts go stale, and measurements and scores come, with no new forecast to announce them.
const REDRAW_MS = 15000;
const main = document.querySelector("main");
let drawn = null;
let wake = () => {};
let isAsked = false;
let opensOnlyMatch = false;

/** Updates run one after another, so that a slow answer cannot draw over a newer one. */
function redraw() {
  isAsked = true;
  wake();
}

/** A market's zone may be an offset that this browser does not take. */
function isKnownZone(timeZone) {
  try {
    return Boolean(timeZone && new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

function offerZones(market, asked) {
  const local = Intl.DateTimeFormat().resolvedOptions().timeZone;
  // The first is the default. UTC is what a market has when nobody has named its zone.
  const zones = [...new Set([market !== "UTC" && market, local, "UTC", asked].filter(isKnownZone))];
  const label = (zone) => (zone === market && zone !== "UTC" ? `${zone} (market)` : zone);
  offer(byId("zone"), zones.map((zone) => [zone, label(zone)]), zones.includes(asked) ? asked : zones[0]);
}

function showView(view, link) {
  for (const name of ["fleet", "site", "map"]) {
    byId(`to-${name}`).href = linkTo(name);
    byId(`to-${name}`).ariaCurrent = name === view ? "page" : null;
  }
  tell(byId("to-site"), link.site ?? "");
  document.title = `${view === "site" ? link.site : byId(`to-${view}`).textContent} · Pampero`;
  const isTyping = document.activeElement === byId("search");
  if (!isTyping) byId("search").value = link.search ?? "";
  const before = main.dataset.view;
  main.dataset.view = view;
  main.hidden = false;
  if (before && before !== view && !isTyping) main.querySelector(`[data-views~=${view}] h2`).focus();
}

async function drawView(link, now) {
  const view = link.view === "map" || (link.view === "site" && link.site) ? link.view : "fleet";
  showView(view, link);
  if (view === "map") {
    await drawSky({ region: link.region }, link.site);
  } else if (view === "site") {
    const fan = await drawSite(link, now);
    const region = link.region ?? fan.subject.region;
    await Promise.all([drawSky({ region, site: link.site }, link.site), drawSiteScores(fan)]);
  } else {
    const { subjects, total } = await drawFleet(link);
    if (link.search !== linked().search) return;
    const match = subjects.length === 1 ? subjects[0] : subjects.find(({ id }) => id === link.search);
    if (opensOnlyMatch && match) {
      byId("search").blur();
      location.hash = linkTo("site", { site: match.id });
    } else if (opensOnlyMatch) {
      byId("sites").querySelector("a")?.focus();
    } else if (total === 1 && match && !link.view) {
      location.replace(linkTo("site", { site: match.id }));
    }
    opensOnlyMatch = false;
  }
}

async function update() {
  if (isAsked) drawn = null;
  isAsked = false;
  try {
    const answer = await get("pulse");
    const pulse = await answer.json();
    offerFormats(answer.headers.get("Pampero-Formats") ?? "csv");
    const link = linked();
    offerZones(pulse.marketTimeZone, link.zone);
    byId("clock").textContent = `${pulse.replay ? "Replay of " : ""}${clockOf(pulse.now)}`;
    byId("credits").textContent = (pulse.credits ?? []).join(" ");
    if (drawn?.version !== pulse.version || Date.now() - drawn.at > REDRAW_MS) {
      await drawView(link, Date.parse(pulse.now));
      drawn = { version: pulse.version, at: Date.now() };
    }
    tell(byId("trouble"), "");
  } catch (error) {
    const status = error instanceof Refused ? error.status : 0;
    if (status === 401) {
      byId("login").hidden = false;
      main.hidden = true;
      byId("token").focus();
      tell(byId("trouble"), hasToken() ? "That token is not accepted." : "");
    } else if (status === 403 || status === 404) {
      // What another site showed must not pass for this one's.
      main.hidden = true;
      tell(byId("trouble"), `This cannot be shown: ${error.message}`);
    } else if (status !== 410) {  // 410: a newer scan came while its maps were loading.
      tell(byId("trouble"), `Not updating, so what is shown may be old: ${error.message}`);
    }
  }
}

function search() {
  const { view, state } = linked();
  const link = linkTo("fleet", { search: byId("search").value, state });
  // Letters typed one after another make one step of the browser's history.
  if (view === "fleet") location.replace(link);
  else location.hash = link;
}

onhashchange = document.onvisibilitychange = redraw;
onkeydown = (event) => {
  if (event.key !== "/" || event.target.matches("input, select")) return;
  event.preventDefault();
  byId("search").select();
};
byId("search").oninput = search;
byId("find").onsubmit = (event) => {
  event.preventDefault();
  opensOnlyMatch = true;
  search();
  redraw();
};
byId("more").onclick = () => {
  showMoreRows();
  redraw();
};
byId("zone").onchange = () => { location.hash = linkWith({ zone: byId("zone").value }); };
byId("login").onsubmit = (event) => {
  event.preventDefault();
  keepToken(byId("token").value.trim());
  byId("token").value = "";
  byId("login").hidden = true;
  redraw();
};

for (;;) {
  const isWatched = !document.hidden && byId("login").hidden;
  if (isWatched) await update();
  if (isWatched && isAsked) continue;
  await new Promise((resolve) => {
    wake = resolve;
    setTimeout(resolve, PULSE_MS);
  });
}
