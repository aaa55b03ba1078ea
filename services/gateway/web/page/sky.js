// The latest scan and the forecast loop, with cloud motion and the sites over them.

import { get, getJson } from "./api.js";
import { byId, durationOf, hourOf, timeOf } from "./text.js";

const canvas = byId("map").querySelector("canvas");
const svg = byId("map").querySelector("svg");
const slider = byId("lead");
let shown = { times: [], maps: [] };
let player = null;

function shape(parent, tag, attributes, text) {
  const element = parent.appendChild(document.createElementNS(svg.namespaceURI, tag));
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  if (text) element.textContent = text;
  return element;
}

function arrowPath([x, y, toX, toY]) {
  const angle = Math.atan2(toY - y, toX - x);
  const size = Math.min(5, Math.hypot(toX - x, toY - y) / 2);
  const barb = (turn) => `${toX - size * Math.cos(angle + turn)} ${toY - size * Math.sin(angle + turn)}`;
  return `M ${x} ${y} L ${toX} ${toY} M ${barb(0.5)} L ${toX} ${toY} L ${barb(-0.5)}`;
}

function drawOverlay(sky, chosen, choose) {
  // The overlay has its own units, so that marks keep their size whatever the maps' is.
  const scale = 500 / sky.columns;
  const scaled = ({ points }) => points.map((value) => (value + 0.5) * scale);
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 500 ${sky.rows * scale}`);
  for (const line of sky.graticule) {
    const points = scaled(line);
    shape(svg, "polyline", { class: "line", points: points.join(" ") });
    shape(svg, "text", { x: points[0] + 2, y: points[1] - 2 }, line.name);
  }
  sky.arrows.forEach((arrow) => shape(svg, "path", { class: "arrow", d: arrowPath(scaled(arrow)) }));
  const chosenLast = [...sky.sites].sort((a, b) => (a.name === chosen) - (b.name === chosen));
  for (const site of chosenLast) {
    const [cx, cy] = scaled(site);
    const isChosen = site.name === chosen;
    const r = isChosen ? 7 : sky.sites.length > 100 ? 2.5 : 5;
    const mark = shape(svg, "circle", { cx, cy, r, class: isChosen ? "chosen" : "" });
    shape(mark, "title", {}, site.name);
    mark.onclick = () => choose(site.name);
  }
}

function drawMap() {
  const index = Number(slider.value);
  const context = canvas.getContext("2d");
  context.clearRect(0, 0, canvas.width, canvas.height);
  byId("map-time").textContent = "";
  if (!shown.maps[index]) return;
  context.drawImage(shown.maps[index], 0, 0);
  const lead = (Date.parse(shown.times[index]) - Date.parse(shown.times[0])) / 1000;
  byId("map-time").textContent =
    `${hourOf(shown.times[index])}, ${index === 0 ? "the scan" : `forecast +${durationOf(lead)}`}`;
}

async function loadMaps(region, sky) {
  const load = async (_, index) =>
    createImageBitmap(await (await get("map", { region, slot: sky.slot, index })).blob());
  const maps = await Promise.all(sky.times.map(load));
  shown.maps.forEach((map) => map.close());
  shown = { region, slot: sky.slot, times: sky.times, maps };
  [canvas.width, canvas.height] = [sky.columns, sky.rows];
  slider.max = Math.max(0, maps.length - 1);
}

export async function drawSky(region, chosen, choose) {
  const sky = await getJson("sky", { region });
  byId("map").hidden = !sky.slot;
  if (!sky.slot) {
    byId("sky-note").textContent = "No scan has come yet.";
    return;
  }
  if (region !== shown.region || sky.slot !== shown.slot) await loadMaps(region, sky);
  const legend = sky.times.length > 0
    ? "Arrows show half an hour of motion; brown is not known."
    : "It is too dark or too old to show.";
  byId("sky-note").textContent =
    `${sky.satellite} scan of ${timeOf(sky.slot)}. ${legend} ${sky.fallbackReason}`;
  drawOverlay(sky, chosen, choose);
  drawMap();
}

slider.oninput = drawMap;
byId("play").onclick = () => {
  const advance = () => {
    slider.value = (Number(slider.value) + 1) % (Number(slider.max) + 1);
    drawMap();
  };
  player = player ? clearInterval(player) : setInterval(advance, 250);
  byId("play").textContent = player ? "Pause" : "Play";
};
