// The search box and the slider hide findings, and fade their edges in the picture.
const search = document.getElementById("search");
const least = document.getElementById("least");

function filter() {
  const wanted = search.value.toLowerCase().split(/\s+/);
  const findings = [...document.querySelectorAll(".kind details")];
  for (const finding of findings) {
    const text = finding.dataset.words.toLowerCase();
    finding.hidden = !wanted.every((word) => text.includes(word)) || +finding.dataset.confidence < +least.value;
  }
  for (const kind of document.querySelectorAll(".kind")) {
    kind.hidden = !kind.querySelector("details:not([hidden])");
  }
  for (const edge of document.querySelectorAll("figure g[id^='edge-']")) {
    edge.classList.toggle("faded", findingsOf(edge).every((finding) => finding.hidden));
  }
  least.nextElementSibling.value = +least.value ? least.value + "%" : "any";
  const shown = findings.filter((finding) => !finding.hidden).length;
  document.getElementById("count").textContent = `${shown} of ${findings.length} findings`;
}

document.getElementById("filters").addEventListener("input", filter);
document.getElementById("filters").addEventListener("submit", (event) => event.preventDefault());
filter();
