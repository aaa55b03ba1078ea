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

/** Changes a select's options only when they differ, so that an open list stays open. */
export function offer(select, choices) {
  const before = select.value;
  if (JSON.stringify([...select.options].map((o) => o.value)) === JSON.stringify(choices)) return;
  select.replaceChildren(...choices.map((choice) => new Option(choice, choice)));
  if (choices.includes(before)) select.value = before;
}

export function startTable(table, columns) {
  table.replaceChildren();
  const head = add(table, "tr");
  columns.forEach((column) => add(head, "th", column));
}

export const zone = () =>
  byId("zone").value === "UTC" ? "UTC" : Intl.DateTimeFormat().resolvedOptions().timeZone;

const format = (time, parts) => new Date(time).toLocaleString("en-GB", { timeZone: zone(), ...parts });
const HOUR = { hour: "2-digit", minute: "2-digit" };
export const hourOf = (time) => format(time, HOUR);
export const dayOf = (time) => format(time, { day: "numeric", month: "short" });
export const timeOf = (time) => `${dayOf(time)} ${format(time, { ...HOUR, timeZoneName: "short" })}`;

export function durationOf(seconds) {
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}

export const figure = (value) =>
  Number.isFinite(value) ? value.toLocaleString("en", { maximumSignificantDigits: 3 }) : "";
export const percent = (share) => (Number.isFinite(share) ? `${(100 * share).toFixed(0)}%` : "");
export const unitOf = (subject) => (subject.kind === "station" ? "W/m²" : "MW");
