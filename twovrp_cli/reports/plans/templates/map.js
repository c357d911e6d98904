// Zoom and pan. The ground is scaled, while marks, arrows and names keep their size in pixels.
const GAP = 21, LARGEST = 3, STEP = 1.7;
const streetNames = JSON.parse(document.body.dataset.streetNames);
const numbers = (text) => text.split(" ").map(Number);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
let scrolledAt = -Infinity;
addEventListener("scroll", (event) => (scrolledAt = event.timeStamp));

class RouteMap {
  constructor(svg) {
    this.svg = svg;
    ({ width: this.width, height: this.height } = svg.viewBox.baseVal);
    const [x, y, scale] = numbers(svg.dataset.view);
    this.view = this.home = { x, y, scale };
    const pins = (selector) => [...svg.querySelectorAll(selector)].map((node) => ({ node, at: numbers(node.dataset.at) }));
    [this.depots, this.marks, this.arrows] = [".depot", ".mark", ".arrows path"].map(pins);
    this.listen();
    new ResizeObserver(() => this.draw()).observe(svg);
  }

  // The picture's own units in a pixel of the screen. Paper takes the picture as it was made.
  get pixel() {
    return this.onPaper ? 1 : this.width / (this.svg.clientWidth || this.width);
  }

  get isZoomed() {
    return this.view.scale > this.home.scale * 1.001;
  }

  show(x, y, scale) {
    const { home } = this;
    scale = clamp(scale, home.scale, Math.max(LARGEST * this.pixel, 4 * home.scale));
    const slack = (1 / home.scale - 1 / scale) / 2, across = slack * this.width, down = slack * this.height;
    this.view = { x: clamp(x, home.x - across, home.x + across), y: clamp(y, home.y - down, home.y + down), scale };
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  // What lies under the first point of the screen comes to lie under the second.
  move(factor, from, to = from) {
    const box = this.svg.getBoundingClientRect(), { x, y, scale } = this.view;
    const offset = (at) => at ? [at.x - box.x - box.width / 2, at.y - box.y - box.height / 2].map((n) => n * this.pixel) : [0, 0];
    const [before, after] = [from, to].map(offset);
    this.show(x, y, scale * factor);
    const next = this.view.scale;
    this.show(x + before[0] / scale - after[0] / next, y + before[1] / scale - after[1] / next, next);
  }

  // Near enough to read the streets around it.
  centreOn(mark) {
    const metres = Number(this.svg.dataset.metres), hasStreets = this.svg.querySelector("use, .street");
    const near = hasStreets ? 0.6 * metres * this.pixel : 0;
    this.show(...numbers(mark.dataset.at), Math.max(this.view.scale, 2 * this.home.scale, near));
  }

  // The routes that are not set aside.
  fitRoutes() {
    const boxes = [...this.svg.querySelectorAll(".line:not(.aside)")].map((line) => line.getBBox());
    if (!boxes.length || !this.svg.querySelector(".aside")) return this.command("0");
    const [left, top] = ["x", "y"].map((axis) => Math.min(...boxes.map((box) => box[axis])));
    const right = Math.max(...boxes.map((box) => box.x + box.width)), bottom = Math.max(...boxes.map((box) => box.y + box.height));
    const scale = 0.85 * Math.min(this.width / (right - left), this.height / (bottom - top));
    this.show((left + right) / 2, (top + bottom) / 2, Math.min(scale, 8 * this.home.scale));
  }

  command(name) {
    const { x, y, scale } = this.view, step = this.width / 6 / scale;
    const commands = {
      "+": [x, y, scale * STEP], "=": [x, y, scale * STEP], "-": [x, y, scale / STEP], "0": [x, y, 0],
      ArrowLeft: [x - step, y, scale], ArrowRight: [x + step, y, scale],
      ArrowUp: [x, y - step, scale], ArrowDown: [x, y + step, scale],
    };
    const applies = name in commands && (this.isZoomed || !name.startsWith("Arrow"));
    if (applies) this.show(...commands[name]);
    return applies;
  }

  // Until it is enlarged, the map lets one finger or the wheel scroll the page.
  listen() {
    const { svg } = this, pointers = new Map(), on = (type, handler) => svg.addEventListener(type, handler, { passive: false });
    const hold = () => {
      const [one, other = one] = pointers.values();
      return { x: (one.x + other.x) / 2, y: (one.y + other.y) / 2, span: Math.hypot(one.x - other.x, one.y - other.y) || 1 };
    };
    let dragged = 0;
    svg.tabIndex = 0;
    on("pointerdown", (event) => {
      dragged = 0;
      if (event.button === 0) pointers.set(event.pointerId, event);
    });
    addEventListener("pointermove", (event) => {
      if (!pointers.has(event.pointerId)) return;
      const before = hold();
      pointers.set(event.pointerId, event);
      const after = hold();
      dragged += Math.hypot(after.x - before.x, after.y - before.y);
      this.move(after.span / before.span, before, after);
    });
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, (event) => pointers.delete(event.pointerId));
    on("touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault());
    on("dragstart", (event) => event.preventDefault());
    on("click", (event) => {
      if (dragged < 8) return;
      event.preventDefault();
      event.stopPropagation();
    });
    on("dblclick", (event) => this.move(STEP, event));
    on("wheel", (event) => {
      if (!event.ctrlKey && (event.timeStamp - scrolledAt < 400 || (event.deltaY > 0 && !this.isZoomed))) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 4 : 1);
      this.move(2 ** (-clamp(pixels, -120, 120) / 250), event);
    });
    on("keydown", (event) => event.ctrlKey || event.metaKey || event.altKey || (this.command(event.key) && event.preventDefault()));
    for (const button of svg.parentNode.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => this.command(button.dataset.zoom));
    }
  }

  draw() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    const { svg, pixel } = this, view = this.onPaper ? this.home : this.view, scale = view.scale / pixel;
    const width = this.width / pixel, height = this.height / pixel, metres = Number(svg.dataset.metres);
    const placed = ([x, y]) => [(x - view.x) * scale + width / 2, (y - view.y) * scale + height / 2];
    const isInside = ([x, y]) => x > 0 && x < width && y > 0 && y < height;
    const pin = (node, [x, y], more = "") => node?.setAttribute("transform", `scale(${pixel}) translate(${x} ${y}) ${more}`);
    pin(svg.querySelector(".ground"), placed([0, 0]), `scale(${scale})`);
    pin(svg.querySelector(".credit"), [width, height]);
    svg.classList.toggle("zoomed", this.isZoomed);
    svg.style.setProperty("--broad", metres ? clamp(2.6 * Math.sqrt(scale / metres), 0.6, 4).toFixed(1) : 1);
    for (const node of svg.querySelectorAll("[data-from]")) {
      node.setAttribute("display", scale < node.dataset.from ? "none" : "inline");
    }
    for (const { node, at } of this.arrows) pin(node, placed(at), `rotate(${at[2]})`);

    const spots = [...this.depots, ...this.marks].map(({ node, at }) => ({ node, real: placed(at), at: placed(at) }));
    const shown = spots.filter(({ node, real }) => isInside(real) && !node.closest(".aside"));
    const isCrowded = shown.length > 220 || shown.length * GAP ** 2 > 0.3 * width * height;
    svg.classList.toggle("dots", isCrowded);
    if (!isCrowded) spread(shown, width, height);
    for (const { node, real, at } of spots) {
      pin(node, at);
      node.querySelector(".leader")?.setAttribute("d", `M0 0L${real[0] - at[0]} ${real[1] - at[1]}`);
    }

    const isClear = (name) => {
      const [x, y] = placed(name), cos = Math.cos(name[2] * Math.PI / 180), sin = Math.sin(name[2] * Math.PI / 180);
      const hides = ({ at }) => Math.abs((at[0] - x) * cos + (at[1] - y) * sin) < 3 * name[4].length + 8
        && Math.abs((at[1] - y) * cos - (at[0] - x) * sin + 8) < 12;
      return isCrowded || !shown.some(hides);
    };
    const names = streetNames.filter((name) => name[3] <= scale && isInside(placed(name)) && isClear(name));
    svg.querySelector(".names").replaceChildren(...names.map((name) => {
      const node = document.createElementNS(svg.namespaceURI, "text");
      node.textContent = name[4];
      pin(node, placed(name), `rotate(${name[2]}) translate(0 -5)`);
      return node;
    }));

    const tag = svg.querySelector(".tag"), here = shown.find(({ node }) => node.matches(".here"));
    tag.textContent = here ? here.node.querySelector("title").textContent.slice(0, 36) : "";
    const half = here && tag.getComputedTextLength() / 2 + 4;
    if (here) pin(tag, [clamp(here.at[0], half, width - half), here.at[1] + (here.at[1] < 40 ? 32 : -21)]);

    if (metres) {
      const longest = 100 / scale * metres, power = 10 ** Math.floor(Math.log10(longest));
      const length = [5, 2, 1].map((step) => step * power).find((length) => length <= longest);
      pin(svg.querySelector(".scale"), [0, height]);
      svg.querySelector(".scale path").setAttribute("d", `M10-12V-8h${100 * length / longest}v-4`);
      svg.querySelector(".scale text").textContent = length < 1000 ? `${length} m` : `${length / 1000} km`;
    }
  }
}

// As `spread.py` does for the map without scripts: marks that overlap push each other away, and depots stay.
function spread(spots, width, height) {
  const free = spots.map(({ node }) => node.matches(".mark"));
  spots.forEach(({ at }, k) => {
    at[0] += 0.2 * Math.cos(2.4 * k);
    at[1] += 0.2 * Math.sin(2.4 * k);
  });
  for (let round = 0, worst = GAP; round < 200 && worst > 0.5; round++) {
    worst = 0;
    for (let k = 0; k < spots.length; k++) {
      const one = spots[k].at;
      for (let j = 0; j < k && free[k]; j++) {
        const other = spots[j].at, across = one[0] - other[0], down = one[1] - other[1];
        if (across * across + down * down >= GAP * GAP) continue;
        const apart = Math.hypot(across, down) || 0.01, push = (GAP - apart) / apart / 2;
        worst = Math.max(worst, GAP - apart);
        one[0] = clamp(one[0] + across * push, GAP / 2, width - GAP / 2);
        one[1] = clamp(one[1] + down * push, GAP / 2, height - GAP / 2);
        other[0] -= across * push * free[j];
        other[1] -= down * push * free[j];
      }
    }
  }
}

const maps = new Map([...document.querySelectorAll("svg.map")].map((svg) => [svg, new RouteMap(svg)]));
for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () => maps.forEach((map) => {
    map.onPaper = type === "beforeprint";
    map.draw();
  }));
}
