const map = document.getElementById("map");
const view = map.viewBox.baseVal;
const home = { x: view.x, y: view.y, width: view.width, height: view.height };
const MARKER = 16; // pixels across
const markers = [".depot", ".left-out", ".stop"]
  .flatMap((kind) => [...map.querySelectorAll(kind)])
  .map((element) => {
    const { e: x, f: y } = element.parentNode.transform.baseVal[0].matrix;
    return { element, x, y, route: element.parentNode.dataset.route };
  });
const stops = map.querySelectorAll(".stop").length || Infinity;
const ring = document.getElementById("ring");
const picked = document.getElementById("picked");
const pointers = new Map();
let selected = null;
let dragged = 0;

function toMap(x, y) {
  return new DOMPoint(x, y).matrixTransform(map.getScreenCTM().inverse());
}

function show(box, rescaled = true) {
  Object.assign(view, box);
  const pixel = 1 / map.getScreenCTM().a;
  if (rescaled) fitMarkers(pixel);
  if (map.dataset.tiles) showTiles(pixel);
}

// A stop whose number would overprint another's is a dot until there is room.
function fitMarkers(pixel) {
  const crowded = Math.max(home.width, home.height) / pixel / Math.sqrt(stops) < 45;
  const apart = MARKER * pixel;
  const numbered = [];
  map.style.setProperty("--pixel", pixel);
  map.classList.toggle("crowded", crowded);
  for (const marker of markers) {
    const wanted = selected === null ? !crowded : marker.route === selected;
    const clashes = (other) => Math.hypot(marker.x - other.x, marker.y - other.y) < apart;
    const fits = !marker.route || (wanted && !numbered.some(clashes));
    if (fits) numbered.push(marker);
    marker.element.classList.toggle("dot", !fits);
  }
  map.append(...numbered.reverse().map((marker) => marker.element.parentNode), ring); // above the dots
}

function zoom(factor, about = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
  const width = Math.min(Math.max(view.width / factor, home.width / 500), home.width * 4);
  const ratio = width / view.width;
  const x = about.x + (view.x - about.x) * ratio;
  const y = about.y + (view.y - about.y) * ratio;
  show({ x, y, width, height: view.height * ratio });
}

function pan(right, down) {
  const scale = map.getScreenCTM().a;
  show({ x: view.x - right / scale, y: view.y - down / scale }, false);
}

// Show one route alone, or with null all of them.
function select(route) {
  selected = route;
  picked.hidden = true;
  ring.setAttribute("visibility", "hidden");
  for (const part of map.querySelectorAll("[data-route]")) {
    part.classList.toggle("dimmed", selected !== null && part.dataset.route !== selected);
  }
  for (const button of document.querySelectorAll(".routes button")) {
    button.setAttribute("aria-pressed", button.dataset.route === selected);
  }
  show({});
}

// Point out a stop or a route, with a link to its entry on a sheet or in a list.
function pick(entry) {
  const { route = null, at, label, entry: told } = entry.dataset;
  select(route);
  const [name, details, link] = picked.children;
  name.textContent = label;
  details.textContent = told;
  link.href = `#${entry.id}`;
  link.textContent = route ? "Driver's sheet" : "In the list";
  picked.hidden = false;
  if (!at) return;
  ring.setAttribute("transform", `translate(${at})`);
  ring.setAttribute("visibility", "visible");
  const [x, y] = at.split(" ").map(Number);
  const inView = x > view.x && x < view.x + view.width && y > view.y && y < view.y + view.height;
  if (!inView) show({ x: x - view.width / 2, y: y - view.height / 2 });
  picked.classList.toggle("low", y < view.y + view.height / 2); // so as not to cover the stop
}

// The entry of a marker or a line. A depot has none.
function entryOf(part) {
  const { node, route } = part?.dataset ?? {};
  if (!node) return route && document.getElementById(`route-${route}-head`);
  const onRoute = route ? `[data-route="${route}"]` : "";
  return document.querySelector(`:is(tbody.stop, li)[data-node="${node}"]${onRoute}`);
}

function showTiles(pixel) {
  const layer = document.getElementById("tiles");
  const [left, top, world] = map.dataset.world.split(" ").map(Number);
  const z = Math.min(Math.max(Math.round(Math.log2(world / pixel / 256)), 0), 19);
  const count = 2 ** z;
  const side = world / count;
  const frame = map.getBoundingClientRect();
  const from = toMap(frame.left, frame.top);
  const to = toMap(frame.right, frame.bottom);
  const stale = new Map([...layer.children].map((image) => [image.dataset.key, image]));
  for (let x = Math.floor((from.x - left) / side); left + x * side < to.x; x++) {
    for (let y = Math.max(Math.floor((from.y - top) / side), 0); y < count && top + y * side < to.y; y++) {
      const key = `${z}/${x}/${y}`;
      if (stale.delete(key)) continue;
      const place = { z, x: ((x % count) + count) % count, y };
      const href = map.dataset.tiles.replace(/\{([zxy])\}/g, (_, axis) => place[axis]);
      const image = layer.appendChild(document.createElementNS(map.namespaceURI, "image"));
      const attributes = { href, x: left + x * side, y: top + y * side, width: side, height: side };
      for (const [name, value] of Object.entries(attributes)) image.setAttribute(name, value);
      image.dataset.key = key;
      image.onerror = () => image.setAttribute("visibility", "hidden");
    }
  }
  for (const image of stale.values()) image.remove();
}

// The wheel alone scrolls the page. A pinch on a trackpad comes as the wheel with Ctrl.
map.addEventListener(
  "wheel",
  (event) => {
    if (!(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, toMap(event.clientX, event.clientY));
  },
  { passive: false },
);

map.addEventListener("pointerdown", (event) => {
  pointers.set(event.pointerId, event);
  dragged = 0;
});

addEventListener("pointermove", (event) => {
  const before = pointers.get(event.pointerId);
  if (!before) return;
  pointers.set(event.pointerId, event);
  const other = [...pointers.values()].find((pointer) => pointer !== event);
  const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
  dragged += apart(event, before);
  if (other) zoom(apart(event, other) / (apart(before, other) || 1), toMap(other.clientX, other.clientY));
  else pan(event.clientX - before.clientX, event.clientY - before.clientY);
});

for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(type, (event) => pointers.delete(event.pointerId));
}

map.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
  if (!step) return;
  event.preventDefault();
  pan(...step);
});

map.addEventListener("click", (event) => {
  if (dragged >= 4) return;
  const entry = entryOf(event.target.closest("[data-node], [data-route]"));
  if (entry) pick(entry);
  else select(null);
});

document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href="#map"]');
  const entry = link && (document.getElementById(link.dataset.for) ?? link.closest("[data-entry]"));
  if (!entry) return;
  if (!entry.dataset.at) show(home);
  pick(entry);
});

for (const button of document.querySelectorAll(".routes button")) {
  button.onclick = () => select(button.dataset.route === selected ? null : button.dataset.route);
}
document.getElementById("zoom-in").onclick = () => zoom(1.6);
document.getElementById("zoom-out").onclick = () => zoom(1 / 1.6);
document.getElementById("zoom-fit").onclick = () => show(home);
addEventListener("resize", () => show({}));
matchMedia("print").addEventListener("change", () => show({}));
show(home);
