// The tree and the heat map. They share their rows, which with many genomes are too thin for
// names: then the tree can be unfolded, and scrolls.
(() => {
  const few = genomes.length <= FEW_GENOMES;
  const FOLDED_HEIGHT = 600;
  let showsNames = few;

  function appendShape(parent, tag, attributes) {
    const shape = document.createElementNS(parent.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    return parent.appendChild(shape);
  }

  function drawTree() {
    const [svg, nodes] = [byId("tree"), data.tree];
    svg.replaceChildren();
    const rowHeight = showsNames ? ROW_HEIGHT : FOLDED_HEIGHT / genomes.length;
    svg.style.height = `${genomes.length * rowHeight}px`;
    byId("unfold").textContent = showsNames ? "Whole tree" : "Show names";
    const longestName = genomes.reduce((most, genome) => Math.max(most, genome.name.length), 0);
    const namesLeft = svg.clientWidth - (showsNames ? Math.min(7.5 * longestName + 24, svg.clientWidth / 2) : 0);
    const deepest = nodes.reduce((most, node) => Math.max(most, node.depth), 0);
    const scale = deepest > 0 ? (namesLeft - 10) / deepest : 0;
    const x = (node) => (1.5 + node.depth * scale).toFixed(1);

    const heights = [];
    data.order.forEach((genome, rank) => {
      heights[genome] = Math.floor((rank + 0.5) * rowHeight) + 0.5;
      if (!showsNames) return;
      const style = isFlagged(genome) ? "flagged" : "";
      appendShape(svg, "text", { x: namesLeft, y: heights[genome], class: style }).textContent = markedName(genome);
    });
    // Children follow their parents, so going backwards meets them first.
    const spans = nodes.map(() => [Infinity, -Infinity]);
    let [branches, leaders] = ["", ""];
    for (let index = nodes.length - 1; index >= 0; index--) {
      const node = nodes[index];
      const [top, bottom] = spans[index];
      const y = node.genome === null ? Math.floor((top + bottom) / 2) + 0.5 : heights[node.genome];
      if (node.genome === null) branches += `M${x(node)} ${top}V${bottom}`;
      else if (showsNames) leaders += `M${x(node)} ${y}H${namesLeft - 4}`;
      if (node.parent === null) continue;
      branches += `M${x(nodes[node.parent])} ${y}H${x(node)}`;
      spans[node.parent] = [Math.min(spans[node.parent][0], y), Math.max(spans[node.parent][1], y)];
    }
    appendShape(svg, "path", { d: leaders, class: "leader" });
    appendShape(svg, "path", { d: branches });

    byId("tree-scale").hidden = deepest === 0;
    if (deepest > 0) {
      const step = roundStep(deepest / 4);
      byId("tree-scale").style.width = `${step * scale}px`;
      byId("tree-scale-text").textContent = `${Number(step.toPrecision(1))} substitutions per site`;
    }
    if (nodes.length === 0) byId("tree-note").textContent = "A tree needs two genomes with a distance between them.";
  }

  function drawHeatMap() {
    const shown = data.heat_map.genomes;
    const text = atob(data.heat_map.distances);
    const bytes = new DataView(new ArrayBuffer(text.length));
    for (let index = 0; index < text.length; index++) bytes.setUint8(index, text.charCodeAt(index));
    const values = new Float32Array(text.length / 4).map((_, index) => bytes.getFloat32(4 * index, true));
    const distance = (a, b) => (a === b ? 0 : a < b ? distance(b, a) : values[(a * (a - 1)) / 2 + b]);

    // One distant genome among many should not wash out the differences between the rest.
    const sorted = values.filter((value) => value > 0).sort();
    const top = sorted[Math.ceil(0.99 * (sorted.length - 1))] ?? 0;
    const colours = colourRamp(["#fff9e0", "#a8dbb4", "#41b0c4", "#225ea8", "#081d58"], byId("distance-ramp"));
    byId("distance-text").textContent = `${Number(top.toPrecision(3))}${top < sorted.at(-1) ? " or more" : ""}`;
    byId("no-distance").hidden = !values.some(Number.isNaN);

    const canvas = byId("heat-map");
    canvas.width = canvas.height = shown.length;
    const image = new ImageData(shown.length, shown.length);
    image.data.fill(255);
    for (let a = 0; a < shown.length; a++) {
      for (let b = 0; b < shown.length; b++) {
        const level = Math.round(255 * Math.min(1, distance(a, b) / (top || 1)));
        image.data.set(colours[level] ?? [153, 153, 153], 4 * (a * shown.length + b));
      }
    }
    canvas.getContext("2d").putImageData(image, 0, 0);

    if (few) {
      canvas.style.height = `${shown.length * ROW_HEIGHT}px`;
      for (const genome of shown) append(byId("heat-map-names"), "span", genomes[genome].name);
    } else {
      canvas.style.height = `${FOLDED_HEIGHT}px`;
      const which = shown.length < genomes.length ? `${grouped(shown.length)} evenly spaced genomes` : "The genomes";
      byId("heat-map-note").textContent = `${which} in the order of the tree. Click to find a row's genome there.`;
    }
    const cell = (offset, size) => clamp(Math.floor((offset / size) * shown.length), 0, shown.length - 1);
    canvas.onpointermove = (event) => {
      const [a, b] = [cell(event.offsetY, canvas.clientHeight), cell(event.offsetX, canvas.clientWidth)];
      const value = distance(a, b);
      showTooltip(event, [
        Number.isNaN(value) ? "No distance: nothing aligned, or too different" : `${Number(value.toPrecision(4))} substitutions per site`,
        genomes[shown[a]].name,
        genomes[shown[b]].name,
      ]);
    };
    canvas.onpointerleave = hideTooltip;
    canvas.onclick = (event) => {
      const rank = data.order.indexOf(shown[cell(event.offsetY, canvas.clientHeight)]);
      const frame = byId("tree-frame");
      showsNames = true;
      drawTree();
      frame.scrollTop = (rank + 0.5) * ROW_HEIGHT - frame.clientHeight / 2;
      getSelection().selectAllChildren(byId("tree").children[rank]);
    };
  }

  byId("unfold").hidden = few;
  byId("unfold").onclick = () => {
    showsNames = !showsNames;
    drawTree();
  };
  drawTree();
  drawHeatMap();
  window.addEventListener("resize", drawTree);
})();
