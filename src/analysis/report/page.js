// What all views share, the summary, and the table of shares.
// Names reach the page through textContent only, never as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const genomes = data.stats.genomes;
const ROW_HEIGHT = 18;
/** Up to this many, every genome is in sight; beyond it, the views scroll. */
const FEW_GENOMES = 50;

const grouped = new Intl.NumberFormat("en-US").format;
const percent = (share, decimals = 1) => `${(100 * (share || 0)).toFixed(decimals)}%`;
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const isFlagged = (genome) => data.flags[genome].length > 0;
const markedName = (genome) => (isFlagged(genome) ? "▲ " : "") + genomes[genome].name;

function append(parent, tag, text = "", className = "") {
  const element = document.createElement(tag);
  element.textContent = text;
  if (className) element.className = className;
  return parent.appendChild(element);
}

/** The largest of 1, 2 and 5 times a power of ten that is at most `limit`. */
function roundStep(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}

/** 256 colours through the stops, as [red, green, blue]; also painted on a legend's swatch. */
function colourRamp(stops, swatch) {
  swatch.style.background = `linear-gradient(to right, ${stops.join()})`;
  const channel = (stop, offset) => parseInt(stops[stop].slice(offset, offset + 2), 16);
  return Array.from({ length: 256 }, (_, level) => {
    const place = (level / 255) * (stops.length - 1);
    const stop = Math.min(Math.floor(place), stops.length - 2);
    const mix = (offset) => channel(stop, offset) * (stop + 1 - place) + channel(stop + 1, offset) * (place - stop);
    return [1, 3, 5].map((offset) => Math.round(mix(offset)));
  });
}

function showTooltip(event, lines) {
  const tooltip = byId("tooltip");
  tooltip.textContent = lines.join("\n");
  tooltip.hidden = false;
  tooltip.style.left = "0";
  const beside = (at, size, room) => (at + 14 + size > room ? Math.max(0, at - 14 - size) : at + 14);
  const page = document.documentElement;
  tooltip.style.top = `${beside(event.clientY, tooltip.offsetHeight, page.clientHeight)}px`;
  tooltip.style.left = `${beside(event.clientX, tooltip.offsetWidth, page.clientWidth)}px`;
}

function hideTooltip() {
  byId("tooltip").hidden = true;
}

function drawSummary() {
  const stats = data.stats;
  document.title = `${data.file} · par report`;
  byId("title").textContent = data.file;
  byId("footer").textContent = `Made by par ${data.version}`;
  const total = (field) => genomes.reduce((sum, genome) => sum + genome[field], 0);
  for (const [name, value] of [
    ["Genomes", grouped(genomes.length)],
    ["Bases aligned", percent(total("aligned") / total("bases"))],
    ["Core columns", grouped(stats.core_columns)],
    ["Identity", stats.identity === null ? "none" : percent(stats.identity, 3)],
    ["Blocks", grouped(stats.blocks)],
    ["Block N50", grouped(stats.block_n50)],
  ]) {
    const tile = append(byId("summary"), "div");
    append(tile, "dt", name);
    append(tile, "dd", value);
  }
  const flagged = data.order.filter(isFlagged);
  if (flagged.length === 0) return;
  const listed = flagged.slice(0, 4).map((genome) => `${genomes[genome].name} (${data.flags[genome].join(", ")})`);
  const rest = flagged.length > listed.length ? ` and ${flagged.length - listed.length} more, at the top of the table below` : "";
  append(byId("outliers"), "b", `▲ ${flagged.length === 1 ? "1 genome stands" : `${flagged.length} genomes stand`} out: `, "flagged");
  append(byId("outliers"), "span", `${listed.join("; ")}${rest}.`);
}

function drawShares() {
  const longest = genomes.reduce((most, genome) => Math.max(most, genome.bases), 1);
  const rows = document.createDocumentFragment();
  for (const number of [...data.order].sort((a, b) => isFlagged(b) - isFlagged(a))) {
    const genome = genomes[number];
    const row = append(rows, "tr");
    const parts = [genome.core, genome.aligned - genome.core, genome.private];
    append(row, "td", markedName(number), isFlagged(number) ? "flagged" : "").title = genome.name;
    append(row, "td", grouped(genome.contigs));
    append(row, "td", grouped(genome.bases));
    for (const part of parts) append(row, "td", percent(part / genome.bases)).title = `${grouped(part)} bases`;
    const bar = append(append(row, "td", "", "bars"), "div");
    const [core, aligned] = [genome.core, genome.aligned].map((bases) => percent(bases / genome.bases, 2));
    bar.style.width = percent(genome.bases / longest, 2);
    bar.style.background = `linear-gradient(to right, var(--core) ${core}, var(--accessory) 0 ${aligned}, var(--private) 0)`;
    append(row, "td", data.flags[number].join(", "), "flag");
  }
  byId("shares").append(rows);
}

document.body.classList.toggle("many", genomes.length > FEW_GENOMES);
drawSummary();
drawShares();
