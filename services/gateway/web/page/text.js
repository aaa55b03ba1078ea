// Elements, times and numbers. Users' text only ever goes into the page as text nodes.

export const byId = (id) => document.getElementById(id);

export function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  if (text) element.textContent = text;
  if (className) element.className = className;
  return element;
}

export function tell(element, text) {
  element.textContent = text;
  element.hidden = !text;
}

/** Changes a select's options, given as [value, label], only when they differ, so that an open list stays open. */
export function offer(select, choices, chosen) {
  const before = [...select.options].map((option) => [option.value, option.text]);
  if (JSON.stringify(before) !== JSON.stringify(choices)) {
    select.replaceChildren(...choices.map(([value, label]) => new Option(label, value)));
  }
  if (select.value !== chosen) select.value = chosen;
}

export function addLink(parent, text, href, isCurrent) {
  const link = add(parent, "a", text);
  link.href = href;
  if (isCurrent) link.ariaCurrent = "true";
  return link;
}

/** Empties the element and draws it anew. A link in it that had the keyboard's focus gets it back. */
export function redrawIn(element, draw) {
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  element.replaceChildren();
  draw(element);
  if (!focused) return;
  const links = [...element.querySelectorAll("a")];
  const same = (read) => links.find((link) => read(link) === read(focused));
  (same((link) => link.getAttribute("href")) ?? same((link) => link.textContent))?.focus({ preventScroll: true });
}

/** Shows [class, text] lines. They are rewritten only on a change, or a screen reader would repeat them. */
export function tellAll(element, lines) {
  const key = JSON.stringify(lines);
  if (element.dataset.told === key) return;
  element.dataset.told = key;
  redrawIn(element, () => lines.forEach(([className, text]) => add(element, "p", text, className)));
}

export function startTable(table, columns) {
  const head = add(table, "tr");
  columns.forEach((column) => add(head, "th", column));
}

export const zone = () => byId("zone").value || "UTC";

// Making a format takes far longer than using one.
const formats = new Map();
function format(time, parts) {
  const key = JSON.stringify([zone(), parts]);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat("en-GB", { timeZone: zone(), ...parts }));
  return formats.get(key).format(new Date(time));
}
const HOUR = { hour: "2-digit", minute: "2-digit" };
export const hourOf = (time) => format(time, HOUR);
export const dayOf = (time) => format(time, { day: "numeric", month: "short" });
export const timeOf = (time) => `${dayOf(time)} ${hourOf(time)}`;
export const clockOf = (time) => `${dayOf(time)} ${format(time, { ...HOUR, timeZoneName: "short" })}`;

export function durationOf(seconds) {
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}

export const figure = (value) =>
  Number.isFinite(value) ? value.toLocaleString("en", { maximumSignificantDigits: 3 }) : "";
export const signed = (value) => `${value > 0 ? "+" : ""}${figure(value).replace("-", "−")}`;
export const percent = (share) => (Number.isFinite(share) ? `${(100 * share).toFixed(0)}%` : "");

/** A roof reads better in kW. `scale` turns the gateway's numbers into the unit. */
export function unitOf({ kind, capacityMw }) {
  if (kind === "station") return { name: "W/m²", scale: 1 };
  return capacityMw > 0 && capacityMw < 1 ? { name: "kW", scale: 1000 } : { name: "MW", scale: 1 };
}
export const KINDS = { portfolio: "portfolio", pv: "PV plant", wind: "wind farm", station: "station" };
