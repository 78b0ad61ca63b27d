// A click on an edge of the picture shows its findings.
const panel = document.getElementById("derivation");

function findingsOf(edge) {
  return edge.id.split("-").slice(1).map((number) => document.getElementById("finding-" + number));
}

function closePanel() {
  panel.hidden = true;
  document.querySelector(".chosen")?.classList.remove("chosen");
}

function show(edge, findings) {
  closePanel();
  panel.lastChild.replaceChildren(...findings.map((finding) => finding.cloneNode(true)));
  for (const copy of panel.lastChild.children) {
    copy.removeAttribute("id");
    copy.open = true;
    copy.hidden = false;
  }
  panel.hidden = false;
  edge.classList.add("chosen");
}

for (const edge of document.querySelectorAll("figure g[id^='edge-']")) {
  const findings = findingsOf(edge);
  // A wide, unseen copy of the line is easier to hit.
  for (const line of edge.querySelectorAll("path")) {
    edge.appendChild(line.cloneNode()).classList.add("target");
  }
  edge.classList.add("clickable");
  edge.setAttribute("tabindex", "0");
  edge.setAttribute("role", "button");
  edge.setAttribute("aria-label", findings.map((finding) => finding.firstChild.textContent).join(" "));
  edge.addEventListener("click", () => show(edge, findings));
  edge.addEventListener("keydown", (event) => event.key === "Enter" && show(edge, findings));
}
panel.firstChild.addEventListener("click", closePanel);
document.addEventListener("keydown", (event) => event.key === "Escape" && closePanel());

const figure = document.querySelector("figure");
if (figure && figure.firstChild.width.baseVal.value > figure.clientWidth) {
  const zoom = figure.parentNode.insertBefore(document.createElement("button"), figure);
  zoom.textContent = "Full size";
  zoom.addEventListener("click", () => {
    zoom.textContent = figure.classList.toggle("enlarged") ? "Fit the page" : "Full size";
  });
}
