// Draws a pampero.v1.Report. Users' text only ever goes into the page as text nodes.
"use strict";

const report = JSON.parse(document.getElementById("data").textContent);
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const GREY = "#7b8794";
const VARIABLES = {
  VARIABLE_POWER: { name: "power", unit: "MW" },
  VARIABLE_GHI: { name: "irradiance", unit: "W/m²", scale: 1000 },
  VARIABLE_GTI: { name: "tilted irradiance", unit: "W/m²", scale: 1000 },
  VARIABLE_REFLECTANCE: { name: "reflectance", unit: "", scale: 1 },
};

Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.font.family = "system-ui, sans-serif";
Chart.defaults.plugins.legend.labels.boxWidth = 24;
Chart.defaults.plugins.legend.labels.boxHeight = 0;

function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  if (text) element.textContent = text;
  if (className) element.className = className;
  return element;
}

function show(id) {
  const section = document.getElementById(id);
  section.hidden = false;
  return section;
}

function clear(container) {
  container.querySelectorAll("canvas").forEach((canvas) => Chart.getChart(canvas).destroy());
  container.replaceChildren();
}

function offer(select, choices) {
  const before = select.value;
  select.replaceChildren(...[...new Set(choices)].map((choice) => new Option(choice, choice)));
  if (choices.includes(before)) select.value = before;
}

const known = (format) => (value) => (Number.isFinite(value) ? format(value) : "");
const percent = known((share) => `${(100 * share).toFixed(1)}%`);
const figure = known((value) => value.toLocaleString("en", { maximumSignificantDigits: 3 }));
const money = known((value) => value.toFixed(2));
const count = (value) => Number(value).toLocaleString("en");
const withUnit = (label, unit) => (unit ? `${label} (${unit})` : label);
const relative = (card, value) => value / (card.capacityMw || card.allLeads.meanMeasured);

const hasCost = (card) => Number.isFinite(card.allLeads.imbalanceCostPerMwh);
const isTotal = (card) => card.site.startsWith("(all ");
const unitOf = (card) => (isTotal(card) && card.capacityMw ? "MW/MW" : VARIABLES[card.variable].unit);

function targetOf(card) {
  const against = card.truth === "TRUTH_SATELLITE" ? " by satellite" : "";
  return VARIABLES[card.variable].name + against;
}

function addTable(parent, { title, columns, rows }) {
  const table = add(add(parent, "div", "", "scroll"), "table");
  if (title) add(table, "caption", title);
  const align = columns.map((_, i) =>
    i > 0 && rows.every(({ cells }) => /^([-+\d]|$)/.test(cells[i] ?? "")) ? "number" : "");
  const head = add(table, "tr");
  columns.forEach((column, i) => add(head, "th", column, align[i]));
  for (const { cells } of rows) {
    const row = add(table, "tr");
    cells.forEach((cell, i) => add(row, "td", cell, align[i]));
  }
}

function addChart(parent, { title, hint, x, y, datasets }) {
  const drawn = datasets.filter((dataset) => dataset.data.length > 0);
  if (drawn.every((dataset) => dataset.guide)) return;
  const frame = add(parent, "figure");
  add(add(frame, "figcaption", title), "span", hint);
  const canvas = add(add(frame, "div", "", "plot"), "canvas");
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", title);
  const axis = ({ label, ...limits }) =>
    ({ type: "linear", title: { display: true, text: label }, ...limits });
  new Chart(canvas, { type: "scatter", data: { datasets: drawn },
                      options: { scales: { x: axis(x), y: axis(y) } } });
}

function series(label, colour, points, style) {
  const data = points.filter(([, y]) => Number.isFinite(y)).map(([x, y]) => ({ x, y }));
  return { label, data, borderColor: colour, backgroundColor: colour, ...style };
}
const line = (label, colour, points, style) =>
  series(label, colour, points, { showLine: true, borderWidth: 2, pointRadius: 2.5, ...style });
const dashed = (label, colour, points) => line(label, colour, points, { borderDash: [6, 4] });
const guide = (label, points) => ({ ...dashed(label, GREY, points), pointRadius: 0, guide: true });
const dots = (label, colour, xs, ys) =>
  series(label, `${colour}55`, xs.map((x, i) => [x, ys[i]]),
         { pointRadius: 2, pointBorderWidth: 1, pointBorderColor: colour, order: 1 });

function sentence(card) {
  const all = card.allLeads;
  const base = card.capacityMw ? "capacity" : "the mean";
  let text = `${card.site.replace(/^\(a(.*)\)$/, "A$1")}, ${targetOf(card)}: ${card.method} ` +
    `typically missed by ${percent(relative(card, all.rmse))} of ${base}`;
  if (Number.isFinite(all.skill) && all.referenceMethod !== card.method) {
    const side = all.skill >= 0 ? "less" : "more";
    text += `, ${percent(Math.abs(all.skill))} ${side} than ${all.referenceMethod}`;
  }
  if (Number.isFinite(all.coverage)) text += `. Its 95% interval held ${percent(all.coverage)} of the time`;
  if (hasCost(card)) text += `. Its imbalances cost ${money(all.imbalanceCostPerMwh)} for each MWh made`;
  return `${text}.`;
}

function drawSummary(all) {
  // Each site's first variable: the rest are in the detail.
  const firstOf = (site) => all.find((card) => card.site === site);
  const cards = all.filter((card) => targetOf(card) === targetOf(firstOf(card.site)));
  const section = show("summary");
  const list = add(section, "ul");
  const first = cards.filter((card) => card.site === cards[0].site || isTotal(card));
  first.slice(0, 6).forEach((card) => add(list, "li", sentence(card)));
  const ifCosts = (cell) => (cards.some(hasCost) ? [cell] : []);
  const cellsOf = (card, all) => [
    card.site, targetOf(card), card.method, count(all.pairs),
    `${figure(all.rmse)} ${unitOf(card)}`,
    ...[all.rmse, all.mae, all.bias].map((error) => percent(relative(card, error))),
    percent(all.skill), all.referenceMethod, percent(all.coverage),
    ...ifCosts(money(all.imbalanceCostPerMwh))];
  addTable(section, {
    title: "All leads together",
    columns: ["Site", "Forecast of", "Method", "Pairs", "RMSE", "RMSE", "MAE", "Bias", "Skill",
              "against", "Coverage", ...ifCosts("Cost per MWh")],
    rows: cards.slice(0, 30).map((card) => ({ cells: cellsOf(card, card.allLeads) })),
  });
  if (cards.length > 30) add(section, "p", "The other sites are in scores.csv.", "quiet");
}

function leadCharts(cards, unit, each) {
  const seconds = (score) => parseFloat(score.lead);
  const longest = Math.max(...cards.flatMap((card) => card.byLead.map(seconds)));
  const [leadUnit, size] = longest > 5 * 3600 ? ["hours", 3600] : ["minutes", 60];
  const x = { label: `Lead (${leadUnit})`, min: 0 };
  const byLead = (card, value) => card.byLead.map((score) => [seconds(score) / size, value(score)]);
  const references = new Map(cards.map((card) => [card.allLeads.referenceMethod, card]));
  return [
    { title: "Error by lead", hint: "Lower is better.", x,
      y: { label: withUnit("RMSE", unit), min: 0 },
      datasets: [
        ...each((card, colour) => line(card.method, colour, byLead(card, (s) => s.rmse))),
        ...[...references].map(([name, card]) =>
          dashed(`${name} (reference)`, GREY, byLead(card, (s) => s.referenceRmse)))] },
    { title: "Skill by lead", hint: "Above zero, it beats the reference.", x,
      y: { label: "Skill (%)", beginAtZero: true },
      datasets: each((card, colour) => line(`${card.method} against ${card.allLeads.referenceMethod}`,
                                            colour, byLead(card, (s) => 100 * s.skill))) },
    { title: "Cost by lead", hint: "What scheduling the mean loses against a perfect forecast.", x,
      y: { label: "Cost per MWh made", beginAtZero: true },
      datasets: each((card, colour) => line(card.method, colour, byLead(card, (s) => s.imbalanceCostPerMwh))) },
    { title: "Coverage by lead", hint: "How often the 95% interval held the measurement.", x,
      y: { label: "Coverage (%)", suggestedMin: 80, max: 100 },
      datasets: [
        ...each((card, colour) => line(card.method, colour, byLead(card, (s) => 100 * s.coverage))),
        guide("promised", [[0, 95], [longest / size, 95]])] },
  ];
}

function pairCharts(entries, unit, each) {
  const top = Math.max(...entries.flatMap((entry) => [...entry.measured, ...entry.forecast]));
  const { capacityMw, variable } = entries[0].scorecard;
  const [errorUnit, scale] = capacityMw ? ["% of capacity", 100] : [unit, VARIABLES[variable].scale];
  return [
    { title: "Reliability", hint: "Honest quantiles lie on the diagonal.",
      x: { label: "Quantile (%)", min: 0, max: 100 },
      y: { label: "Measurements below it (%)", min: 0, max: 100 },
      datasets: [
        ...each((card, colour) => line(card.method, colour,
          card.allLeads.reliability.map((point) => [100 * point.level, 100 * point.observed]))),
        guide("ideal", [[0, 0], [100, 100]])] },
    { title: "Forecast against measured", hint: "A random sample of the pairs, at all leads.",
      x: { label: withUnit("Measured", unit), min: 0 }, y: { label: withUnit("Forecast", unit), min: 0 },
      datasets: [
        ...each((card, colour, i) => dots(card.method, colour, entries[i].measured, entries[i].forecast)),
        guide("perfect", [[0, 0], [top, top]])] },
    { title: "Size of the errors", hint: "To the right of zero, the forecast was too high.",
      x: { label: withUnit("Forecast − measured", errorUnit) }, y: { label: "Pairs (%)", min: 0 },
      datasets: each((card, colour) => {
        const total = card.errorHistogram.reduce((sum, bin) => sum + Number(bin.pairs), 0);
        const shares = card.errorHistogram.map((bin) => [bin.centre * scale, 100 * bin.pairs / total]);
        return line(card.method, colour, shares, { stepped: "middle", pointRadius: 0 });
      }) },
  ];
}

function skyCharts(unit, each) {
  const chart = (title, hint, label, field, position) => ({
    title, hint, x: { label, min: 0 }, y: { label: withUnit("Error", unit) },
    datasets: each((card, colour) => {
      const points = (score) => card[field].map((bin) => [position((bin.from + bin.to) / 2), bin[score]]);
      return [line(`${card.method} RMSE`, colour, points("rmse")),
              dashed(`${card.method} bias`, colour, points("bias"))];
    }),
  });
  return [
    chart("Error by the sun's height", "At all leads.", "Sun above the horizon (degrees)",
          "byCosZenith", (cosine) => Math.asin(cosine) * 180 / Math.PI),
    chart("Error by clearness", "Of the sky that came: 0.2 is overcast, and 0.75 clear.",
          "Clearness index", "byClearness", (clearness) => clearness),
  ];
}

function drawDetail() {
  const [site, target] = ["site", "target"].map((id) => document.getElementById(id));
  const charts = show("detail").querySelector(".charts");
  const draw = () => {
    const ofSite = report.cards.filter((entry) => entry.scorecard.site === site.value);
    offer(target, ofSite.map((entry) => targetOf(entry.scorecard)));
    const entries = ofSite.filter((entry) => targetOf(entry.scorecard) === target.value);
    const cards = entries.map((entry) => entry.scorecard);
    const unit = unitOf(cards[0]);
    const each = (make) => cards.flatMap((card, i) => make(card, COLOURS[i % COLOURS.length], i));
    clear(charts);
    [...leadCharts(cards, unit, each), ...pairCharts(entries, unit, each), ...skyCharts(unit, each)]
      .forEach((chart) => addChart(charts, chart));
  };
  offer(site, report.cards.map((entry) => entry.scorecard.site));
  site.onchange = target.onchange = draw;
  draw();
}

function drawSection(parent, section) {
  add(parent, "h3", section.title[0].toUpperCase() + section.title.slice(1));
  section.notes.forEach((note) => add(parent, "p", note));
  section.warnings.forEach((warning) => add(parent, "p", warning, "warning"));
  if (section.removals.length > 0) {
    addTable(parent, {
      title: `Of ${count(section.records)} records, quality control left out`,
      columns: ["Reason", "Records", "Share"],
      rows: section.removals.map((removal) =>
        ({ cells: [removal.reason, count(removal.count), percent(removal.count / section.records)] })),
    });
  }
  section.tables.forEach((table) => addTable(parent, table));
  const charts = add(parent, "div", "", "charts");
  for (const curve of section.curves) {
    addChart(charts, {
      title: curve.title, x: { label: curve.xLabel }, y: { label: curve.yLabel },
      datasets: [
        dots("measured", COLOURS[0], curve.dataX, curve.dataY),
        line("fitted", COLOURS[1], curve.curveX.map((x, i) => [x, curve.curveY[i]]), { pointRadius: 0 })],
    });
  }
}

function drawModels() {
  const subject = document.getElementById("subject");
  const body = show("models").querySelector("div");
  subject.onchange = () => {
    clear(body);
    report.sections.filter((section) => section.subject === subject.value)
      .forEach((section) => drawSection(body, section));
  };
  offer(subject, report.sections.map((section) => section.subject));
  subject.onchange();
}

document.title = report.title;
add(document.querySelector("header"), "h1", report.title);
report.notes.forEach((note) => add(document.querySelector("header"), "p", note, "quiet"));
if (report.cards.length > 0) {
  drawSummary(report.cards.map((entry) => entry.scorecard));
  drawDetail();
  show("terms");
}
report.tables.forEach((table) => addTable(show("summary"), table));
if (report.sections.length > 0) drawModels();
