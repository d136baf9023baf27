// Find a stop by any words of its name, its id, its address, its phone number or its notes.
const MOST_SHOWN = 20;
const field = document.getElementById("search");
const found = document.getElementById("found");
let index = null;

function folded(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

function indexed(entry) {
  const cells = [...entry.querySelectorAll(".place a:not(.bare), .contact, .more")].map(
    (cell) => cell.textContent,
  );
  const numbers = [...entry.querySelectorAll('a[href^="tel:"]')].map((link) => link.pathname);
  const label = folded(entry.dataset.label);
  return { entry, label, text: folded([label, ...cells, ...numbers].join(" ")) };
}

// Those whose own name or id has all the words come first.
function matching(words) {
  index ??= [...document.querySelectorAll("tbody.stop[data-entry], li[data-entry]")].map(indexed);
  const hasAll = (text) => words.every((word) => text.includes(word));
  const matches = index.filter(({ text }) => hasAll(text));
  return matches.sort((a, b) => hasAll(b.label) - hasAll(a.label)).map(({ entry }) => entry);
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function result(entry) {
  const name = element("b", {}, entry.dataset.label);
  const item = element(
    "li",
    {},
    element("a", { href: `#${entry.id}` }, name, " ", element("span", {}, entry.dataset.entry)),
  );
  if (entry.dataset.at) {
    const link = item.appendChild(element("a", { href: "#map" }, "Map"));
    link.dataset.for = entry.id;
  }
  return item;
}

function search() {
  const words = folded(field.value).split(/\s+/).filter(Boolean);
  const matches = words.length ? matching(words) : [];
  const rest = matches.length - MOST_SHOWN;
  found.replaceChildren(...matches.slice(0, MOST_SHOWN).map(result));
  if (rest > 0) found.append(element("li", { className: "note" }, `${rest} more: type more words`));
  if (words.length && !matches.length) found.append(element("li", { className: "note" }, "No stop matches."));
}

field.addEventListener("input", search);
field.addEventListener("keydown", (event) => {
  if (event.key === "Enter") found.querySelector("a")?.click();
});
