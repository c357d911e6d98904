// What is shown follows from the address: it names a driver's list, a day, a stop's row or a stop's mark.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const search = document.querySelector("#search"), results = document.querySelector("#results");

let chosen;

function named(hash) {
  try {
    return document.getElementById(decodeURIComponent(hash.slice(1)));
  } catch {
    return null;  // a link that a mail program has cut short
  }
}

function follow() {
  const target = named(location.hash), choice = target?.closest("[data-routes]");
  const routes = choice?.dataset.routes.split(" ");
  for (const part of all("[data-route]")) part.classList.toggle("aside", !!routes && !routes.includes(part.dataset.route));
  for (const button of all("[data-pick]")) button.setAttribute("aria-pressed", button.dataset.pick === (choice?.id ?? ""));
  document.body.dataset.picked = !choice ? "" : choice.matches(".driver") ? "driver" : "day";
  document.title = [choice?.dataset.name, document.querySelector("h1").textContent].filter(Boolean).join(" – ");
  const row = "#" + target?.id.replace(/^map\./, "");
  for (const part of all(".mark, .list tbody")) part.classList.toggle("here", (part.getAttribute("href") ?? "#" + part.id) === row);
  if (choice !== chosen) maps.get(document.querySelector(".overview .map")).fitRoutes();
  chosen = choice;
  maps.forEach((map) => map.svg.clientWidth && map.draw());
  if (target?.matches(".mark")) maps.get(target.ownerSVGElement).centreOn(target);
  return target;
}

function reveal(target) {
  if (target?.matches(".mark")) {
    target.ownerSVGElement.scrollIntoView({ block: "nearest" });
    target.ownerSVGElement.focus({ preventScroll: true });
  } else if (!target?.matches("button")) {
    target?.scrollIntoView({ block: target.matches("tbody") ? "center" : "start" });
  }
}

function go(hash) {
  history.pushState(null, "", location.href.split("#")[0] + hash);
  return follow();
}

addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']"), button = event.target.closest("[data-pick]");
  const part = event.target.closest(".overview [data-route]");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    reveal(go(link.getAttribute("href")));
  } else if (button) {
    go(button.getAttribute("aria-pressed") === "true" ? "#" : "#" + button.dataset.pick);
  } else if (part && !link) {
    go("#" + document.querySelector(`.driver [data-route="${part.dataset.route}"]`).closest(".driver").id);
  }
});
addEventListener("popstate", follow);
addEventListener("hashchange", () => reveal(follow()));

// Case, accents, spaces and punctuation make no difference, so that a phone number is found however it is grouped.
const LETTERS = { ø: "o", ł: "l", đ: "d", ı: "i", æ: "ae", œ: "oe", ß: "ss" }, MOST_RESULTS = 30;
const plain = (text) => text.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "").replace(/[øłđıæœß]/g, (l) => LETTERS[l]);
const stops = all(".list tbody[id]").map((row) => {
  const cells = all(".name, .own, .note, .status", row).map((node) => ({ node, text: plain(node.textContent) }));
  return { row, cells, name: row.querySelector(".name").textContent };
});

function find() {
  const phrase = plain(search.value), has = (stop, word) => stop.cells.some((cell) => cell.text.includes(word));
  // The words count one by one only if no cell has them in a row.
  const words = stops.some((stop) => has(stop, phrase)) ? [phrase] : search.value.split(/\s+/).map(plain).filter(Boolean);
  const rank = ({ cells: [name] }) => [name.text === phrase, name.text.includes(phrase), true].indexOf(true);
  const found = stops.filter((stop) => phrase && words.every((word) => has(stop, word))).sort((a, b) => rank(a) - rank(b));
  const rows = new Set(found.map((stop) => "#" + stop.row.id));
  for (const mark of all(".overview .mark")) mark.classList.toggle("found", rows.has(mark.getAttribute("href")));
  document.body.classList.toggle("searching", found.length > 0);
  results.replaceChildren(...found.slice(0, MOST_RESULTS).map((stop) => result(stop, words)));
  const count = found.length === 1 ? "1 stop" : `${found.length || "No"} stops`;
  document.querySelector("#count").textContent = !phrase ? "" : count + " found" + (found[MOST_RESULTS] ? `, of which these are the first ${MOST_RESULTS}.` : ".");
}

function result({ row, cells, name }, words) {
  const item = document.querySelector("#result").content.cloneNode(true), [toRow, toMap] = all("a", item);
  const matching = cells.slice(1).filter((cell) => words.some((word) => cell.text.includes(word) && !cells[0].text.includes(word)));
  toRow.setAttribute("href", "#" + row.id);
  toMap.setAttribute("href", "#map." + row.id);
  item.querySelector("b").textContent = name;
  item.querySelector("span").textContent = [row.dataset.where, ...matching.map(({ node }) => `${node.dataset.label} ${node.textContent}`)].join(" · ");
  return item;
}

search.addEventListener("input", find);
search.addEventListener("keydown", (event) => event.key === "Enter" && results.querySelector("a")?.click());
for (const part of all("[hidden]")) part.hidden = false;
// After a reload the browser goes back to where the reader was.
const first = follow();
if (performance.getEntriesByType("navigation")[0]?.type !== "reload") addEventListener("load", () => reveal(first));
