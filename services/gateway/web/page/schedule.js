// The form that downloads a schedule.

import { get } from "./api.js";
import { byId, tellAll, zone } from "./text.js";

const form = byId("export");
const fields = form.elements;
let site = null;

/** `id` is null where there is no power to schedule. */
export function offerSchedule(id, reachesTomorrow) {
  byId("schedule").hidden = id === null;
  if (id === site) return;
  site = id;
  fields.day.value = reachesTomorrow ? "tomorrow" : "today";
  showChosenFields();
  tellAll(byId("export-notes"), []);
}

/** An A69 document needs the market's codes, which the gateway may not have. */
export function offerFormats(formats) {
  form.querySelector("button[value=entsoe]").hidden = !formats.includes("entsoe");
}

function showChosenFields() {
  for (const label of form.querySelectorAll("[data-shown-by]")) {
    const [name, value] = label.dataset.shownBy.split("=");
    label.hidden = label.control.disabled = fields[name].value !== value;
  }
}

function priceTables() {
  const body = new FormData();
  [...fields.prices.files].forEach((file) => body.append("prices", file));
  return body;
}

async function download(event) {
  event.preventDefault();
  const format = event.submitter?.value ?? "csv";
  const day = fields.day.value === "date" ? fields.date.value : fields.day.value;
  const level = fields.level.value;
  const name = `${[site, day].filter(Boolean).join(" ")}.${format === "csv" ? "csv" : "xml"}`;
  try {
    const response = await get("export", {
      site, format, day, time_zone: zone(), resolution: fields.resolution.value,
      quantile: level === "quantile" && fields.percent.valueAsNumber / 100,
      date_order: level === "prices" && fields.date_order.value,
    }, level === "prices" ? priceTables() : undefined);
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = name;
    link.click();
    URL.revokeObjectURL(link.href);
    const warnings = decodeURIComponent(response.headers.get("Pampero-Warnings") ?? "").split("\n");
    tellAll(byId("export-notes"), [["quiet", `Downloaded ${name}, by the clock of ${zone()}.`],
                                   ...warnings.filter(Boolean).map((text) => ["warn", text])]);
  } catch (error) {
    tellAll(byId("export-notes"), [["bad", error.message]]);
  }
}

fields.day.onchange = fields.level.onchange = showChosenFields;
form.onsubmit = download;
showChosenFields();
