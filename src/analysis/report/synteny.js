// The synteny view. Only the tracks in sight are drawn, a pixel at a time, so that neither many
// genomes nor many blocks slow it down.
(() => {
  const { reference, tolerance, tracks } = data.synteny;
  const frame = byId("synteny");
  const canvas = byId("synteny-canvas");
  const order = [reference, ...data.order.filter((genome) => genome !== reference)];
  const longest = genomes.reduce((most, genome) => Math.max(most, genome.bases), 1);
  // Viridis.
  const colours = colourRamp(["#440154", "#3b528b", "#21918c", "#5ec962", "#f4d91f"], byId("position-ramp"))
    .map((colour) => `rgb(${colour.join()})`);
  const trackHeight = genomes.length <= 12 ? 36 : genomes.length <= FEW_GENOMES ? 25 : ROW_HEIGHT;
  const view = { start: 0, span: longest, run: null };
  /** A contig narrower than this many pixels gets no marks of its own, which would merge. */
  const LEAST_MARKED_WIDTH = 12;
  let dragFrom = null;
  let drawPending = false;

  const runAt = (runs, position) => {
    let [low, high] = [0, runs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (runs[middle][0] + runs[middle][1] <= position) low = middle + 1;
      else high = middle;
    }
    return runs[low]?.[0] <= position ? runs[low] : null;
  };

  /** A stretch of a track, as contig:first–last. */
  function locate(genome, start, size) {
    for (const [name, length, turned] of tracks[genome].contigs) {
      if (start < length) {
        const first = 1 + (turned ? length - start - size : start);
        const last = size > 1 ? `–${grouped(first + size - 1)}` : "";
        return `${name}:${grouped(first)}${last}${turned ? ", contig turned over" : ""}`;
      }
      start -= length;
    }
  }

  function drawTrack(context, genome, top, scale) {
    const basesPerPixel = view.span / canvas.width;
    const pixel = (position) => Math.round((position - view.start) / basesPerPixel);
    // Heights are those of a track of ROW_HEIGHT, with its line at 8.5.
    const level = (height) => Math.round((top + (height * trackHeight) / ROW_HEIGHT) * scale);
    const fill = (left, width, from, to) => context.fillRect(left, level(from), width, level(to) - level(from));
    const end = Math.min(pixel(genomes[genome].bases), canvas.width);
    const [, , pointedStart, pointedSize, , pointedBlock] = view.run ?? [];
    context.fillStyle = "#7d8791";
    fill(0, Math.max(end, 0), 8, 9);
    for (let x = 0; x < end; x++) {
      const position = view.start + (x + 0.5) * basesPerPixel;
      const run = runAt(tracks[genome].runs, position);
      if (!run) continue;
      const [start, size, referenceStart, referenceSize, inverted, block] = run;
      const along = (position - start) / size;
      const place = referenceStart + referenceSize * (inverted ? 1 - along : along);
      const isPointedAt = referenceSize === 0 ? block === pointedBlock : place >= pointedStart && place < pointedStart + pointedSize;
      context.globalAlpha = view.run === null || isPointedAt ? 1 : 0.35;
      if (referenceSize === 0) {
        context.fillStyle = isPointedAt ? "#4a545e" : "#b4bac1";
        fill(x, 1, 5, 12);
        continue;
      }
      context.fillStyle = colours[Math.floor((255 * place) / genomes[reference].bases)];
      fill(x, 1, inverted ? 9 : 2, inverted ? 15 : 8);
    }
    context.globalAlpha = 1;
    // The ends of runs show once there is room for them.
    context.fillStyle = "#fff";
    for (const [start, size] of tracks[genome].runs) {
      const x = pixel(start);
      if (start === 0 || x < 0 || x > end || size < 24 * scale * basesPerPixel) continue;
      fill(x, 1, 1, 8);
      fill(x, 1, 9, 16);
    }
    context.fillStyle = "#1c2530";
    let [contigEnd, lastMark] = [0, pixel(0)];
    for (const [, length] of tracks[genome].contigs) {
      contigEnd += length;
      const x = pixel(contigEnd);
      const isWide = length >= LEAST_MARKED_WIDTH * scale * basesPerPixel;
      if (!isWide && contigEnd < genomes[genome].bases) continue;
      const left = pixel(contigEnd - length);
      if (isWide && left - lastMark >= (LEAST_MARKED_WIDTH * scale) / 2) fill(left - 1, 1, 2, 15);
      fill(x - 1, 1, 2, 15);
      lastMark = x;
    }
  }

  function drawAxis() {
    const axis = byId("axis");
    axis.replaceChildren();
    axis.style.width = `${canvas.clientWidth}px`;
    const step = Math.max(1, roundStep((view.span * 220) / canvas.clientWidth));
    const [unit, name] = step >= 1e5 ? [1e6, "Mb"] : step >= 100 ? [1e3, "kb"] : [1, "bp"];
    for (let at = Math.ceil(view.start / step) * step; at < view.start + 0.96 * view.span; at += step) {
      append(axis, "span", `${grouped(at / unit)} ${name}`).style.left = percent((at - view.start) / view.span, 3);
    }
  }

  function draw() {
    drawPending = false;
    const scale = window.devicePixelRatio;
    canvas.style.height = `${frame.clientHeight}px`;
    canvas.width = Math.round(canvas.clientWidth * scale);
    canvas.height = Math.round(frame.clientHeight * scale);
    const context = canvas.getContext("2d");
    const last = Math.min(order.length, (frame.scrollTop + frame.clientHeight) / trackHeight);
    for (let rank = Math.max(0, Math.floor(frame.scrollTop / trackHeight)); rank < last; rank++) {
      drawTrack(context, order[rank], rank * trackHeight - frame.scrollTop, scale);
    }
    drawAxis();
  }

  function redraw() {
    if (!drawPending) requestAnimationFrame(draw);
    drawPending = true;
  }

  function show(start, span) {
    view.span = span;
    view.start = clamp(start, 0, longest - span);
    redraw();
  }

  /** Keeps the base at `share` of the width in its place. */
  function zoom(factor, share) {
    const span = clamp(view.span / factor, Math.min(50, longest), longest);
    show(view.start + share * (view.span - span), span);
  }

  function highlight(run) {
    if (run !== view.run) redraw();
    view.run = run;
  }

  function leave() {
    hideTooltip();
    highlight(null);
  }

  function hover(event) {
    const genome = order[Math.floor((event.offsetY + frame.scrollTop) / trackHeight)];
    const position = Math.floor(view.start + (event.offsetX / canvas.clientWidth) * view.span);
    if (genome === undefined || position < 0 || position >= genomes[genome].bases) return leave();
    const run = runAt(tracks[genome].runs, position);
    highlight(run);
    if (!run) return showTooltip(event, [genomes[genome].name, locate(genome, position, 1), "Unaligned"]);
    const [start, size, referenceStart, referenceSize, inverted, , blocks, fewest, most] = run;
    const depth = fewest < most ? `${grouped(fewest)} to ${grouped(most)}` : grouped(most);
    showTooltip(event, [
      genomes[genome].name,
      `${locate(genome, start, size)} (${grouped(size)} bases)`,
      `${blocks > 1 ? `${grouped(blocks)} blocks` : "Block"} of ${depth} of the ${grouped(genomes.length)} genomes`,
      referenceSize === 0
        ? `Not in ${genomes[reference].name}`
        : `${inverted ? "Inverted against" : "Same strand as"} ${genomes[reference].name} ${locate(reference, referenceStart, referenceSize)}`,
    ]);
  }

  for (const genome of order) {
    const style = `${isFlagged(genome) ? "flagged" : ""} ${genome === reference ? "reference" : ""}`;
    append(byId("synteny-names"), "div", markedName(genome), style).title = genomes[genome].name;
  }
  frame.style.setProperty("--row", `${trackHeight}px`);
  byId("position-text").textContent = `Position in ${genomes[reference].name}`;
  byId("synteny-note").textContent = "Collinear blocks are drawn as one run"
    + (tolerance > 0 ? `, across interruptions of up to ${grouped(tolerance)} bases` : "")
    + ". The ends of short contigs are marked once you zoom in.";

  byId("zoom-in").onclick = () => zoom(2, 0.5);
  byId("zoom-out").onclick = () => zoom(0.5, 0.5);
  byId("zoom-reset").onclick = () => show(0, longest);
  canvas.ondblclick = (event) => zoom(event.shiftKey ? 1 / 3 : 3, event.offsetX / canvas.clientWidth);
  canvas.addEventListener("wheel", (event) => {
    // The plain wheel is left to scroll through the genomes.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 100), event.offsetX / canvas.clientWidth);
  }, { passive: false });
  canvas.onpointerdown = (event) => {
    dragFrom = { x: event.clientX, start: view.start };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointerup = canvas.onpointercancel = () => (dragFrom = null);
  canvas.onpointermove = (event) => {
    if (!dragFrom) return hover(event);
    leave();
    show(dragFrom.start - ((event.clientX - dragFrom.x) / canvas.clientWidth) * view.span, view.span);
  };
  canvas.onpointerleave = leave;
  frame.onscroll = redraw;
  window.addEventListener("resize", redraw);
  canvas.style.height = "0";
  draw();
})();
