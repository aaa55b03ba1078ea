// Keeps the page up to date: it asks for a pulse, and draws again when that has changed.

import { get, getJson, hasToken, keepToken, Refused } from "./api.js";
import { drawFan } from "./fan.js";
import { drawSky } from "./sky.js";
import { drawNotices, drawScores, drawSites, problemOf } from "./tables.js";
import { byId, offer, tell, timeOf, unitOf, zone } from "./text.js";

const PULSE_MS = 2000;
// Forecasts go stale, and measurements and scores come, with no new forecast to announce them.
const REDRAW_MS = 15000;
let subjects = [];
let drawn = null;
let updates = Promise.resolve();

const chosen = () => subjects.find((subject) => subject.id === byId("site").value);

function choose(id) {
  byId("site").value = id;
  if (chosen()?.region) byId("region").value = chosen().region;
  history.replaceState(null, "", `#${encodeURIComponent(id)}`);
  redraw();
}

async function drawSubject(subject, now) {
  const fan = await getJson("fan", { site: subject.id });
  const { latest } = fan;
  const inputs = latest?.inputs.map((input) => `${input.name} of ${timeOf(input.time)}`).join(", ");
  byId("basis").textContent = latest
    ? `Issued ${timeOf(latest.issueTime)} by ${latest.method}${inputs ? `, from ${inputs}` : ""}.` : "";
  const [className, word, why] = problemOf(subject) ?? [];
  byId("site-notice").className = className ?? "";
  tell(byId("site-notice"), word ? `${word}: ${why}.` : "");
  byId("export").hidden = !latest || subject.kind === "station";
  drawFan(fan, unitOf(subject), now);
  try {
    drawScores((await getJson("scores", { site: subject.id })).scorecards, subject, latest?.method);
  } catch (error) {
    byId("scores").replaceChildren();
    byId("scores-note").textContent = `The scores cannot be had: ${error.message}`;
  }
}

async function drawAll(now) {
  ({ subjects } = await getJson("overview"));
  const isFirst = byId("site").options.length === 0;
  offer(byId("site"), subjects.map((subject) => subject.id));
  offer(byId("region"), [...new Set(subjects.map((subject) => subject.region).filter(Boolean))]);
  const linked = subjects.find((subject) => `#${encodeURIComponent(subject.id)}` === location.hash);
  if (isFirst && linked) byId("site").value = linked.id;
  document.querySelector("main").hidden = false;
  byId("sky").hidden = !byId("region").value;
  drawNotices(subjects);
  drawSites(subjects, choose);
  await Promise.all([chosen() && drawSubject(chosen(), now),
                     byId("region").value && drawSky(byId("region").value, chosen()?.id, choose)]);
}

async function update() {
  if (!byId("login").hidden) return;
  try {
    const pulse = await getJson("pulse");
    byId("clock").textContent = `${pulse.replay ? "Replay of " : ""}${timeOf(pulse.now)}`;
    if (drawn?.version !== pulse.version || Date.now() - drawn.at > REDRAW_MS) {
      await drawAll(Date.parse(pulse.now));
      drawn = { version: pulse.version, at: Date.now() };
    }
    tell(byId("trouble"), "");
  } catch (error) {
    if (error instanceof Refused && error.status === 401) {
      byId("login").hidden = false;
      document.querySelector("main").hidden = true;
      tell(byId("trouble"), hasToken() ? "That token is not accepted." : "");
    } else if (error.status !== 410) {  // 410: a newer scan came while its maps were loading.
      tell(byId("trouble"), `Not updating, so what is shown may be old: ${error.message}`);
    }
  }
}

/** Updates run one after another, so that a slow answer cannot draw over a newer one. */
function redraw() {
  updates = updates.then(() => { drawn = null; }).then(update);
}

async function download(event) {
  event.preventDefault();
  const format = event.submitter.value;
  try {
    const response = await get("export", { site: byId("site").value, format, time_zone: zone(),
                                           resolution: event.target.resolution.value });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = `${byId("site").value}.${format === "csv" ? "csv" : "xml"}`;
    link.click();
    URL.revokeObjectURL(link.href);
    byId("export-problem").textContent = "";
  } catch (error) {
    byId("export-problem").textContent = error.message;
  }
}

byId("site").onchange = () => choose(byId("site").value);
byId("region").onchange = byId("zone").onchange = redraw;
byId("export").onsubmit = download;
byId("login").onsubmit = (event) => {
  event.preventDefault();
  keepToken(byId("token").value.trim());
  byId("token").value = "";
  byId("login").hidden = true;
  redraw();
};

for (;;) {
  if (!document.hidden) await (updates = updates.then(update));
  await new Promise((resolve) => setTimeout(resolve, PULSE_MS));
}
