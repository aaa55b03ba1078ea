// The map: coasts, borders and sites, over plain land or over a region's scan and forecast loop.

import { get, getJson } from "./api.js";
import { linkTo, linkWith } from "./link.js";
import { byId, durationOf, hourOf, offer, redrawIn, timeOf } from "./text.js";

const canvas = byId("map").querySelector("canvas");
const svg = byId("map").querySelector("svg");
const slider = byId("lead");
let shown = { times: [], maps: [] };
let player = null;
let overlay = { key: "", draw: () => {} };
// In a link, it asks for the plain map even at a site that has scans.
const PLAIN = "-";
const MOST_LABELLED = 40;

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

/** Puts a name beside a mark, unless that would cover another. */
function addLabel(parent, name, [x, y], taken, width) {
  const text = name.length > 24 ? `${name.slice(0, 23)}…` : name;
  const length = 6.5 * text.length;
  const isFree = (left) => left >= 0 && left + length <= width &&
    taken.every((box) => left > box.right || left + length < box.left || Math.abs(box.y - y) > 11);
  const left = [x + 10, x - 10 - length].find(isFree);
  if (left === undefined) return;
  taken.push({ left, right: left + length, y });
  shape(parent, "text", left > x ? { x: left, y: y + 4 } : { x: x - 10, y: y + 4, "text-anchor": "end" }, text);
}

function drawSites(sites, scaled, chosen, width) {
  const isFew = sites.length <= MOST_LABELLED;
  const needsCare = (site) => ["notice", "stale", "missing"].includes(site.state);
  const weight = (site) => 2 * (site.name === chosen) + needsCare(site);
  const weightiestLast = [...sites].sort((a, b) => weight(a) - weight(b));
  const toSite = linkTo("site", { site: "" });
  for (const site of weightiestLast) {
    const [x, y] = scaled(site);
    const r = site.name === chosen ? 7 : sites.length > 200 ? 2.5 : 5;
    // A keyboard reaches one of many sites through the search.
    const link = shape(svg, "a", { href: `${toSite}&${new URLSearchParams({ site: site.name })}`,
                                   tabindex: isFew ? 0 : -1, class: `site ${site.kind}` });
    link.classList.toggle("chosen", site.name === chosen);
    link.classList.toggle("care", needsCare(site));
    shape(link, "title", {}, site.name);
    if (site.kind === "wind") shape(link, "path", { d: `M ${x} ${y - 1.4 * r} l ${1.2 * r} ${2.2 * r} h ${-2.4 * r} z` });
    else shape(link, "circle", { cx: x, cy: y, r });
  }
  const taken = isFew ? sites.map(scaled).map(([x, y]) => ({ left: x - 6, right: x + 6, y })) : [];
  weightiestLast.reverse().filter((site) => isFew || site.name === chosen)
    .forEach((site) => addLabel(svg, site.name, scaled(site), taken, width));
}

function drawOverlay(sky, chosen) {
  // The overlay is in the screen's pixels, so that marks keep their size whatever the map's is.
  const width = byId("map").clientWidth;
  if (width === 0) return;
  const scale = width / sky.columns;
  const scaled = ({ points }) => points.map((value) => Math.round((value + 0.5) * scale * 10) / 10);
  const lines = (paths, end) => paths.map((path) => `M ${scaled(path).join(" ")} ${end}`).join(" ");
  svg.setAttribute("viewBox", `0 0 ${width} ${sky.rows * scale}`);
  redrawIn(svg, () => {
    shape(svg, "path", { class: "coast", d: lines(sky.coasts, sky.slot ? "" : "z") });
    shape(svg, "path", { class: "border", d: lines(sky.borders, "") });
    shape(svg, "path", { class: "line", d: lines(sky.graticule, "") });
    for (const line of sky.graticule) {
      const [x, y] = scaled(line);
      shape(svg, "text", { class: "degrees", x: x + 2, y: y - 3 }, line.name);
    }
    sky.arrows.forEach((arrow) => shape(svg, "path", { class: "arrow", d: arrowPath(scaled(arrow)) }));
    drawSites(sky.sites, scaled, chosen, width);
  });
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

function noteOf(sky, region) {
  if (sky.columns === 0) return "No site has a latitude and a longitude.";
  if (!sky.slot) return region ? "No scan has come yet." : "";
  const legend = sky.times.length > 0
    ? "Arrows show half an hour of motion; brown is not known."
    : "It is too dark or too old to show.";
  return `${sky.satellite} scan of ${timeOf(sky.slot)}. ${legend} ${sky.fallbackReason}`;
}

/** With no region it is a plain map, around the site or portfolio if one is given. */
export async function drawSky({ region: asked, site }, chosen) {
  const region = asked === PLAIN ? "" : asked ?? "";
  const sky = await getJson("sky", { region, site });
  offer(byId("region"), [[PLAIN, "of the sites"], ...sky.regions.map((id) => [id, `of the clouds over ${id}`])],
        region || PLAIN);
  byId("region").hidden = sky.regions.length === 0;
  byId("sky-note").textContent = noteOf(sky, region);
  byId("map").hidden = byId("map-key").hidden = sky.columns === 0;
  byId("player").hidden = sky.times.length === 0;
  if (sky.columns === 0) return;
  if (region !== shown.region || sky.slot !== shown.slot) await loadMaps(region, sky);
  byId("map").classList.toggle("plain", !sky.slot);
  byId("map").style.setProperty("--shape", sky.columns / sky.rows);
  const key = JSON.stringify([sky, chosen, linkTo("site")]);
  if (key !== overlay.key) {
    overlay = { key, draw: () => drawOverlay(sky, chosen) };
    overlay.draw();
  }
  drawMap();
}

new ResizeObserver(() => overlay.draw()).observe(byId("map"));
byId("region").onchange = () => { location.hash = linkWith({ region: byId("region").value }); };
slider.oninput = drawMap;
byId("play").onclick = () => {
  const advance = () => {
    slider.value = (Number(slider.value) + 1) % (Number(slider.max) + 1);
    drawMap();
  };
  player = player ? clearInterval(player) : setInterval(advance, 250);
  byId("play").textContent = player ? "Pause" : "Play";
};
