// The fleet at a glance. The gateway searches and ranks it, so only the rows that show are sent.

import { getJson } from "./api.js";
import { linkTo, linkWith } from "./link.js";
import { add, addLink, byId, figure, KINDS, percent, redrawIn, signed, startTable, timeOf, unitOf } from "./text.js";

const ROWS = 100;
const MOST_ROWS = 1000;
const STATES = { notice: "Notice", missing: "No forecast", stale: "Stale", fallback: "Fallback", normal: "Normal" };
let rows = ROWS;
let asked = "";

/** All that is wrong with a site or its latest forecast, as [class, text], the worst first. */
export function problemsOf(subject) {
  return [
    subject.notice && ["bad", `Notice: ${subject.notice}`],
    !subject.issueTime && ["bad", "No forecast: no input has come yet"],
    subject.stale && ["bad", `Stale: the last run is of ${timeOf(subject.issueTime)}`],
    subject.fallbackReason && ["warn", `Fallback: ${subject.fallbackReason}`],
  ].filter(Boolean);
}

function drawRow(table, subject) {
  const row = add(table, "tr");
  const { name, scale } = unitOf(subject);
  const { next, recentError, recentBias, capacityMw } = subject;
  const site = add(row, "td");
  addLink(site, subject.id, linkTo("site", { site: subject.id }));
  add(site, "span", KINDS[subject.kind] + (capacityMw ? `, ${figure(capacityMw * scale)} ${name}` : ""), "quiet");
  const [className, text] = problemsOf(subject)[0] ?? ["", "Normal"];
  add(add(row, "td", "", className), "div", text).title = text;
  const error = add(row, "td", recentError === undefined ? "" : `${figure(recentError * scale)} ${name}`);
  if (recentError !== undefined) {
    const share = capacityMw ? `${percent(recentError / capacityMw)} of capacity, ` : "";
    add(error, "span", `${share}bias ${signed(recentBias * scale)}`, "quiet");
  }
  const step = add(row, "td", next ? `${figure(next.mean * scale)} ${name}` : "");
  if (next?.lower !== undefined) {
    add(step, "span", `${figure(next.lower * scale)} to ${figure(next.upper * scale)}`, "quiet");
  }
  add(row, "td", subject.issueTime ? timeOf(subject.issueTime) : "");
}

/** Returns the gateway's answer. */
export async function drawFleet({ search = "", state = "" }) {
  if (asked !== `${state} ${search}`) [asked, rows] = [`${state} ${search}`, ROWS];
  const fleet = await getJson("overview", { search, state, rows });
  const count = (number) => number.toLocaleString("en");
  redrawIn(byId("states"), (nav) => {
    addLink(nav, `All ${count(fleet.total)}`, linkWith({ view: "fleet", state: "" }), !state);
    for (const [key, word] of Object.entries(STATES)) {
      if (!fleet.states[key] && key !== state) continue;
      addLink(nav, `${word} ${count(fleet.states[key] ?? 0)}`, linkWith({ view: "fleet", state: key }),
              key === state).className = key;
    }
  });
  const note = fleet.matches === 0 ? "No site matches."
    : `${count(fleet.subjects.length)} of ${count(fleet.matches)}: notices first, then what has no fresh ` +
      "forecast, then the largest mean errors over the last hours of readings.";
  if (byId("fleet-note").textContent !== note) byId("fleet-note").textContent = note;
  redrawIn(byId("sites"), (table) => {
    startTable(table, ["Site", "State", "Recent error", "This step, 95%", "Issued"]);
    fleet.subjects.forEach((subject) => drawRow(table, subject));
  });
  byId("more").hidden = fleet.subjects.length === fleet.matches || rows === MOST_ROWS;
  return fleet;
}

export function showMoreRows() {
  rows = Math.min(MOST_ROWS, rows + 3 * ROWS);
}
