// Picks out one route. Without scripts the page shows them all.
const buttons = document.querySelectorAll("[data-pick]");
let picked = "";

function pick(route) {
  picked = route === picked ? "" : route;
  for (const part of document.querySelectorAll("[data-route]")) {
    part.classList.toggle("aside", picked !== "" && part.dataset.route !== picked);
  }
  for (const button of buttons) {
    button.setAttribute("aria-pressed", button.dataset.pick === picked);
  }
  document.body.classList.toggle("picked", picked !== "");
}

for (const button of buttons) {
  button.addEventListener("click", () => pick(button.dataset.pick));
}
for (const part of document.querySelectorAll(".overview [data-route]")) {
  part.addEventListener("click", () => pick(part.dataset.route));
}
document.querySelector("nav").hidden = false;
