// The fan chart: the latest forecast, the run before it, earlier ones, and the measurements over all.

import { byId, dayOf, figure, hourOf, timeOf } from "./text.js";

const HOUR_MS = 3600e3;
let now = 0;

const nowLine = {
  id: "now",
  afterDatasetsDraw({ ctx, chartArea, scales }) {
    const x = scales.x.getPixelForValue(now);
    if (!(x >= chartArea.left && x <= chartArea.right)) return;
    ctx.fillStyle = "#566573";
    ctx.fillRect(x, chartArea.top, 1, chartArea.bottom - chartArea.top);
    ctx.fillText("now", x + 4, chartArea.top + 10);
  },
};

/** Ticks on whole hours of the zone that is shown. */
function hourTicks(axis) {
  const room = Math.max(3, axis.chart.width / 80);
  const every = [1, 2, 3, 6, 12, 24].find((n) => (axis.max - axis.min) / HOUR_MS / n < room) ?? 24;
  const quarter = HOUR_MS / 4;
  axis.ticks = [];
  for (let value = Math.ceil(axis.min / quarter) * quarter; value <= axis.max; value += quarter) {
    const [hour, minute] = hourOf(value).split(":").map(Number);
    if (minute === 0 && hour % every === 0) axis.ticks.push({ value });
  }
}

const chart = new Chart(byId("fan"), {
  type: "line",
  plugins: [nowLine],
  options: {
    animation: false,
    maintainAspectRatio: false,
    interaction: { mode: "nearest", axis: "x", intersect: false },
    elements: { point: { radius: 0 } },
    scales: {
      x: { type: "linear", bounds: "data", afterBuildTicks: hourTicks,
           ticks: { maxRotation: 0, callback: (time, i) =>
             (i === 0 || hourOf(time) === "00:00" ? [hourOf(time), dayOf(time)] : hourOf(time)) } },
      y: { min: 0, title: { display: true } },
    },
    plugins: {
      legend: { onClick: null,
                labels: { boxWidth: 14, filter: (item, data) => data.datasets[item.datasetIndex].listed } },
      tooltip: { callbacks: { title: ([item]) => `Step ending ${timeOf(item.parsed.x)}`,
                              label: (item) => `${item.dataset.tip}: ${figure(item.parsed.y)}` } },
    },
  },
});

const curveOf = (steps, value) =>
  steps.map((step) => ({ x: Date.parse(step.validTime), y: value(step) ?? null }));

function dashedLine(steps, value, label, colour, borderDash) {
  return { label, tip: label, listed: steps.length > 0, data: curveOf(steps, value), order: 1,
           borderColor: colour, backgroundColor: "#fff0", borderWidth: 1.5, borderDash };
}

function fanOf(steps, levels, label, colour, listBands) {
  const curve = (value) => curveOf(steps, value);
  const band = (name, opacity, low, high) => {
    if (!steps.some((step) => Number.isFinite(low(step)))) return [];
    const style = { label: name, borderWidth: 0, backgroundColor: colour + opacity, order: 2 };
    return [{ ...style, tip: `${name}, to`, data: curve(high) },
            { ...style, tip: `${name}, from`, data: curve(low), fill: "-1", listed: listBands }];
  };
  const quantile = (level) => (step) => step.quantiles[levels.indexOf(level)];
  return [
    { label, tip: label, listed: steps.length > 0, data: curve((step) => step.mean), order: 1,
      borderColor: colour, backgroundColor: colour, borderWidth: 2, pointRadius: steps.length > 1 ? 0 : 3 },
    ...band("50% interval", "44", quantile(0.25), quantile(0.75)),
    ...band("95% interval", "26", (step) => step.lower, (step) => step.upper),
  ];
}

/** `from` and `to` bound the time that is shown. */
export function drawFan({ latest, previous, earlier, measured }, unit, time, [from, to]) {
  now = time;
  const isHeld = (step) => step.potential - step.mean > 0.005 * latest.capacityMw;
  const datasets = !latest ? [] : [
    { label: "Measured", tip: "Measured", listed: measured.length > 0, showLine: false,
      pointRadius: measured.length > 60 ? 1.5 : 2.5, backgroundColor: "#1c2733", order: 0,
      data: measured.map((reading) => ({ x: Date.parse(reading.time), y: reading.value })) },
    ...fanOf(latest.steps, latest.quantileLevels, "Latest forecast", "#0072b2", true),
    dashedLine(latest.steps.some(isHeld) ? latest.steps : [], (step) => step.potential,
               "Potential", "#009e73", [2, 3]),
    dashedLine(previous?.steps ?? [], (step) => step.mean, "Previous run", "#d55e00", [6, 4]),
    ...fanOf(earlier, latest.quantileLevels, "As forecast 1 h or more before", "#7b8794", false),
  ];
  const scaled = ({ x, y }) => ({ x, y: y === null ? null : y * unit.scale });
  for (const dataset of datasets) {
    dataset.data = dataset.data.filter(({ x }) => x >= from && x <= to).map(scaled);
    dataset.listed &&= dataset.data.length > 0;
  }
  const isEmpty = datasets.every((dataset) => dataset.data.length === 0);
  Object.assign(chart.options.scales.x, isEmpty && Number.isFinite(from) ? { min: from, max: to } : { min: undefined, max: undefined });
  chart.options.scales.x.display = !isEmpty || Number.isFinite(from);
  chart.options.scales.y.title.text = unit.name;
  chart.options.scales.y.suggestedMax = latest?.capacityMw * unit.scale || undefined;
  chart.data.datasets = datasets;
  chart.update();
}
