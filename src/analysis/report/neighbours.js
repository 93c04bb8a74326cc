// The clusters, and each genome's nearest neighbours.
(() => {
  const { threshold, clusters, nearest } = data.neighbours;
  const sizes = [];
  for (const cluster of clusters) sizes[cluster] = (sizes[cluster] ?? 0) + 1;
  const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
  const groups = sizes.filter((size) => size > 1);
  const linked = groups.reduce((sum, size) => sum + size, 0);
  byId("cluster-summary").textContent = groups.length === 0
    ? `No two genomes are within ${counted(threshold, "filtered SNP")} of each other.`
    : `Links of up to ${counted(threshold, "filtered SNP")} put ${counted(linked, "genome")} in ${counted(groups.length, "cluster")}; the largest has ${grouped(groups[0])}.`;

  const rows = document.createDocumentFragment();
  // Single genomes follow the clusters, the one with the nearest neighbour first.
  const rank = (genome) => (sizes[clusters[genome]] > 1 ? clusters[genome] : clusters.length + 1 + (nearest[genome][0]?.[0] ?? 2 ** 32));
  for (const genome of [...genomes.keys()].sort((a, b) => rank(a) - rank(b))) {
    const cluster = clusters[genome];
    const row = append(rows, "tr", "", sizes[cluster] > 1 && cluster % 2 === 1 ? "banded" : "");
    append(row, "td", markedName(genome), isFlagged(genome) ? "flagged" : "").title = genomes[genome].name;
    append(row, "td", sizes[cluster] > 1 ? `${cluster} (${counted(sizes[cluster], "genome")})` : "alone", "name");
    for (const [snps, other] of nearest[genome]) {
      append(row, "td", grouped(snps), snps <= threshold ? "linked" : "");
      append(row, "td", genomes[other].name, "name").title = genomes[other].name;
    }
    if (nearest[genome].length === 0) append(row, "td", "Too little is aligned to any other genome", "name").colSpan = 6;
  }
  byId("neighbours").append(rows);

  const removed = data.removed.map(([place, unit, count]) => `${grouped(count)} ${unit} ${place}`);
  const scope = data.filtered ? "The tree and the distances below are filtered too." : "The tree and the distances below are not filtered.";
  byId("filter-note").textContent = `Left out, over all genomes and pairs: ${removed.join("; ")}. ${scope}`;
})();
