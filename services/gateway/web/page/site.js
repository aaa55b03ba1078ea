// One site or portfolio: today and tomorrow, the fan, and the scores.

import { getJson } from "./api.js";
import { drawFan } from "./fan.js";
import { problemsOf } from "./fleet.js";
import { linkWith } from "./link.js";
import { offerSchedule } from "./schedule.js";
import { add, addLink, byId, dayOf, durationOf, figure, KINDS, percent, redrawIn, signed, startTable, tellAll,
         timeOf, unitOf, zone } from "./text.js";

function drawDay(parent, title, day, { subject, previous }) {
  const { name, scale } = unitOf(subject);
  const hours = (number) => durationOf(3600 * number);
  const card = add(parent, "div", "", "day");
  add(card, "h3", `${title}, ${dayOf(day.startTime)}`);
  if (day.hours === 0) {
    add(card, "p", "No run reaches it.", "quiet");
    return;
  }
  add(card, "p", `${figure(day.mean * scale)} ${name}h`, "energy");
  const length = (Date.parse(day.endTime) - Date.parse(day.startTime)) / 3600e3;
  if (day.hours < length - 1e-6) add(card, "p", `Only ${hours(day.hours)} of the day is covered.`, "warn");
  if (day.lower !== undefined) {
    add(card, "p", `95% interval${day.widest ? ", at its widest" : ""}: ` +
                   `${figure(day.lower * scale)} to ${figure(day.upper * scale)}`);
  }
  if (day.change !== undefined) {
    const part = day.comparedHours < length - 1e-6 ? `, over the ${hours(day.comparedHours)} that both cover` : "";
    const change = Math.abs(day.change) <= 0.0005 * day.mean ? "No change" : `${signed(day.change * scale)} ${name}h`;
    add(card, "p", `${change} since the run of ${timeOf(previous.issueTime)}${part}`);
  }
  if (day.heldBack > 0.005 * day.mean) {
    add(card, "p", `A sound, wholly available plant would give ${figure(day.heldBack * scale)} ${name}h more.`);
  }
  if (day.measuredHours > 0) add(card, "p", `${hours(day.measuredHours)} of it is measured.`, "quiet");
}

function referenceName(method) {
  return method === "members" ? "the members' simple reference forecasts, added up" : `the method “${method}”`;
}

function drawScores(scorecards, subject, method) {
  // The site's own variable if it has been scored, and a meter before the satellite.
  const variables = ["VARIABLE_POWER", "VARIABLE_GHI"];
  const rank = (card) => 2 * variables.indexOf(card.variable) + (card.truth === "TRUTH_SATELLITE");
  const [card] = scorecards.filter((one) => one.method === method && variables.includes(one.variable))
    .sort((a, b) => rank(a) - rank(b));
  const table = byId("scores");
  table.replaceChildren();
  if (!card) {
    byId("scores-note").textContent = `No forecast of ${subject.id} has been verified yet.`;
    return;
  }
  const isPower = card.variable === "VARIABLE_POWER";
  const { name, scale } = unitOf(isPower ? subject : { kind: "station" });
  const truth = card.truth === "TRUTH_SATELLITE" ? "the later scans" : "the meter";
  const reference = card.allLeads.referenceMethod;
  byId("scores-note").textContent =
    `${isPower ? "Power" : "GHI"} in ${name}, against ${truth}. Bias is forecast less measured.` +
    (reference ? ` Skill is how much lower the RMSE is than that of ${referenceName(reference)}.` : "");
  startTable(table, ["Lead", "Pairs", "Bias", "MAE", "RMSE", "Skill", "In 95%"]);
  for (const score of [card.allLeads, ...card.byLead]) {
    const row = add(table, "tr");
    [score.lead ? durationOf(parseFloat(score.lead)) : "All", score.pairs,
     ...[score.bias, score.mae, score.rmse].map((error) => figure(error * scale)),
     percent(score.skill), percent(score.coverage)].forEach((cell) => add(row, "td", cell));
  }
}

export async function drawSiteScores({ subject, latest }) {
  try {
    drawScores((await getJson("scores", { site: subject.id })).scorecards, subject, latest?.method);
  } catch (error) {
    byId("scores").replaceChildren();
    byId("scores-note").textContent = `The scores cannot be had: ${error.message}`;
  }
}

/** Returns the gateway's answer. */
export async function drawSite({ site, span = "" }, now) {
  const fan = await getJson("fan", { site, time_zone: zone() });
  const { subject, latest, days: [today, tomorrow] } = fan;
  const unit = unitOf(subject);
  const hasPower = Boolean(latest) && subject.kind !== "station";
  byId("site").textContent = subject.id;
  const size = subject.capacityMw ? ` of ${figure(subject.capacityMw * unit.scale)} ${unit.name}` : "";
  const inputs = latest?.inputs.map((input) => `${input.name} of ${timeOf(input.time)}`).join(", ");
  byId("basis").textContent = `A ${KINDS[subject.kind]}${size}.` +
    (latest ? ` Issued ${timeOf(latest.issueTime)} by ${latest.method}${inputs ? `, from ${inputs}` : ""}.` : "");
  tellAll(byId("site-notices"), problemsOf(subject));
  redrawIn(byId("days"), (days) => {
    if (!hasPower) return;
    drawDay(days, "Today", today, fan);
    drawDay(days, "Tomorrow", tomorrow, fan);
  });

  const between = (first, last) => [Date.parse(first.startTime), Date.parse(last.endTime)];
  const spans = new Map([["", ["Both days", between(today, tomorrow)]],
                         ["today", ["Today", between(today, today)]],
                         ["tomorrow", ["Tomorrow", between(tomorrow, tomorrow)]],
                         ["run", ["The whole run", [-Infinity, Infinity]]]]);
  const shown = spans.has(span) ? span : "";
  redrawIn(byId("spans"), (nav) =>
    spans.forEach(([label], key) => addLink(nav, label, linkWith({ span: key }), key === shown)));
  drawFan(fan, unit, now, spans.get(shown)[1]);
  offerSchedule(hasPower ? subject.id : null, tomorrow.hours > 0);
  return fan;
}
