// The notices, the list of sites and the scorecard.

import { add, byId, durationOf, figure, hourOf, percent, startTable, timeOf, unitOf } from "./text.js";

/** What is wrong with a site's latest forecast, as [class, word, explanation], or null. */
export function problemOf(subject) {
  if (!subject.issueTime) return ["bad", "No forecast", "no input has come yet"];
  if (subject.stale) return ["bad", "Stale", `the last run is of ${timeOf(subject.issueTime)}`];
  return subject.fallbackReason ? ["warn", "Fallback", subject.fallbackReason] : null;
}

export function drawNotices(subjects) {
  const groups = new Map();
  for (const subject of subjects.filter(problemOf)) {
    const [className, word, why] = problemOf(subject);
    if (!groups.has(word)) groups.set(word, { className, reasons: new Set(), ids: [] });
    groups.get(word).reasons.add(why);
    groups.get(word).ids.push(subject.id);
  }
  byId("notices").replaceChildren();
  for (const [word, { className, reasons, ids }] of groups) {
    const who = ids.slice(0, 3).join(", ") + (ids.length > 3 ? ` and ${ids.length - 3} more` : "");
    const why = [...reasons][0] + (reasons.size > 1 ? ", among other reasons" : "");
    add(byId("notices"), "p", `${word}: ${who}: ${why}.`, className);
  }
}

export function drawSites(subjects, choose) {
  const table = byId("sites");
  startTable(table, ["Site", "State", "This step", "95% interval", "Issued"]);
  for (const subject of subjects) {
    const row = add(table, "tr");
    add(add(row, "td"), "button", subject.id).onclick = () => choose(subject.id);
    const [className, word, why] = problemOf(subject) ?? ["", "Normal", ""];
    add(row, "td", word, className).title = why;
    const { next } = subject;
    add(row, "td", next ? `${figure(next.mean)} ${unitOf(subject)}` : "");
    add(row, "td", next?.lower === undefined ? "" : `${figure(next.lower)} – ${figure(next.upper)}`);
    add(row, "td", subject.issueTime ? hourOf(subject.issueTime) : "");
  }
}

export function drawScores(scorecards, subject, method) {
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
  const what = card.variable === "VARIABLE_POWER" ? "Power in MW" : "GHI in W/m²";
  const truth = card.truth === "TRUTH_SATELLITE" ? "the later scans" : "the meter";
  const reference = card.allLeads.referenceMethod;
  byId("scores-note").textContent = `${what}, against ${truth}. Bias is forecast less measured.` +
    (reference ? ` Skill is over ${reference}.` : "");
  startTable(table, ["Lead", "Pairs", "Bias", "MAE", "RMSE", "Skill", "In 95% interval"]);
  for (const score of [card.allLeads, ...card.byLead]) {
    const row = add(table, "tr");
    [score.lead ? durationOf(parseFloat(score.lead)) : "All", score.pairs, figure(score.bias),
     figure(score.mae), figure(score.rmse), percent(score.skill), percent(score.coverage)]
      .forEach((cell) => add(row, "td", cell));
  }
}
