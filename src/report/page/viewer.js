const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Shows a scene's pictures under one shared pan and zoom. */
class Viewer {
  static roles = ["expected", "actual", "heat"];
  static modes = ["side", "slider", "flicker", "heat"];

  root = byId("viewer");
  stage = byId("stage");
  pictures = {};
  chosenMode = "side";
  fitted = true;
  scale = 1;
  /** The point of the picture that is in the middle of each pane. */
  center = { x: 0, y: 0 };

  constructor() {
    for (const button of byId("modes").children) button.onclick = () => this.setMode(button.dataset.mode);
    for (const image of this.images()) {
      image.onload = () => this.draw();
      image.onerror = () => this.markLost(image);
    }
    byId("zoom-in").onclick = () => this.zoomTo(2 ** Math.floor(Math.log2(this.scale) + 1));
    byId("zoom-out").onclick = () => this.zoomTo(2 ** Math.ceil(Math.log2(this.scale) - 1));
    byId("zoom-one").onclick = () => this.zoomTo(1);
    byId("zoom-fit").onclick = () => this.fit();
    byId("divider").onkeydown = (event) => {
      this.setSplit(this.split + ({ ArrowLeft: -2, ArrowRight: 2 }[event.key] ?? 0));
    };
    this.stage.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    this.stage.onpointerdown = (event) => this.onPress(event);
    this.stage.onpointermove = (event) => this.onMove(event);
    this.stage.onlostpointercapture = () => (this.drag = null);
    this.stage.onpointerleave = () => (byId("position").value = "");
    new ResizeObserver(() => this.draw()).observe(this.stage);
    this.setSplit(50);
  }

  images() {
    return [...this.stage.querySelectorAll("figure:not([hidden]) img")];
  }

  show(pictures) {
    if (pictures === this.pictures) return;
    this.pictures = pictures;
    this.root.hidden = Object.keys(pictures).length === 0;
    for (const role of Viewer.roles) {
      const image = byId(role).querySelector("img");
      byId(role).hidden = !pictures[role];
      byId(role).classList.remove("lost");
      byId(role).querySelector("p").textContent = "";
      image.removeAttribute("src"); // The last scene's picture must not linger while this one loads.
      if (pictures[role]) image.src = pictures[role];
    }
    this.fitted = true;
    this.setMode(this.chosenMode);
  }

  markLost(image) {
    const path = image.getAttribute("src");
    if (!path) return;
    image.parentNode.classList.add("lost");
    image.parentNode.querySelector("p").textContent = `${path} is missing or damaged. Keep the report's whole folder.`;
  }

  /** Draws rectangles over the pictures. Each may have a `kind`. */
  outline(areas) {
    const box = (area) => {
      const made = document.createElement("i");
      made.className = area.kind ?? "";
      for (const name of ["x", "y", "width", "height"]) made.style.setProperty(`--region-${name}`, area[name]);
      return made;
    };
    for (const role of Viewer.roles) byId(role).querySelector("div").replaceChildren(...areas.map(box));
  }

  setMode(chosen) {
    const { expected, actual, heat } = this.pictures;
    const possible = { side: true, slider: expected && actual, flicker: expected && actual, heat };
    this.chosenMode = chosen;
    this.root.dataset.mode = possible[chosen] ? chosen : "side";
    for (const button of byId("modes").children) {
      button.disabled = !possible[button.dataset.mode];
      button.ariaPressed = button.dataset.mode === this.root.dataset.mode;
    }
    this.draw();
  }

  setSplit(percent) {
    this.split = clamp(percent, 0, 100);
    this.stage.style.setProperty("--split", `${this.split}%`);
    byId("divider").ariaValueNow = Math.round(this.split);
  }

  /** The rectangles of the panes that can be seen. */
  panes() {
    return this.images().map((image) => image.parentNode.getBoundingClientRect()).filter((pane) => pane.width > 0);
  }

  /** The point of the picture that is under the pointer. */
  pointAt(event) {
    const isBefore = (other) => other.left <= event.clientX && other.top <= event.clientY;
    const pane = this.panes().findLast(isBefore) ?? this.panes()[0];
    return {
      x: (event.clientX - pane.left - this.left) / this.scale,
      y: (event.clientY - pane.top - this.top) / this.scale,
    };
  }

  fit() {
    this.fitted = true;
    this.draw();
  }

  /** `anchor` stays where it is on the screen. */
  zoomTo(wanted, anchor = this.center) {
    const scale = clamp(wanted, 1 / 64, 64);
    const towards = (axis) => anchor[axis] + ((this.center[axis] - anchor[axis]) * this.scale) / scale;
    this.center = { x: towards("x"), y: towards("y") };
    this.scale = scale;
    this.fitted = false;
    this.draw();
  }

  zoomToRegion({ x, y, width, height }) {
    const [pane] = this.panes();
    const room = Math.min(pane.width / (width + 4), pane.height / (height + 4), 16);
    this.center = { x: x + width / 2, y: y + height / 2 };
    this.zoomTo(room > 1 ? Math.floor(room) : room);
  }

  onWheel(event) {
    event.preventDefault();
    this.zoomTo(this.scale * 2 ** (-clamp(event.deltaY, -100, 100) / 200), this.pointAt(event));
  }

  onPress(event) {
    if (event.button !== 0) return;
    this.drag = { divider: event.target === byId("divider"), x: event.clientX, y: event.clientY, from: this.center };
    this.stage.setPointerCapture(event.pointerId);
  }

  onMove(event) {
    if (this.drag?.divider) {
      const stage = this.stage.getBoundingClientRect();
      this.setSplit((100 * (event.clientX - stage.left)) / stage.width);
    } else if (this.drag) {
      const { x, y, from } = this.drag;
      this.center = { x: from.x + (x - event.clientX) / this.scale, y: from.y + (y - event.clientY) / this.scale };
      this.zoomTo(this.scale);
    }
    const { x, y } = this.pointAt(event);
    const inside = x >= 0 && y >= 0 && x < this.width && y < this.height;
    byId("position").value = inside ? `x ${Math.floor(x)}, y ${Math.floor(y)}` : "";
  }

  draw() {
    const [pane] = this.panes();
    if (!pane || this.images().every((image) => !image.naturalWidth)) return;
    this.width = Math.max(1, ...this.images().map((image) => image.naturalWidth));
    this.height = Math.max(1, ...this.images().map((image) => image.naturalHeight));
    if (this.fitted) {
      const room = Math.min((pane.width - 16) / this.width, (pane.height - 16) / this.height, 64);
      this.scale = room > 1 ? Math.floor(room) : room; // Whole multiples keep all pixels the same size.
      this.center = { x: this.width / 2, y: this.height / 2 };
    }
    this.center = { x: clamp(this.center.x, 0, this.width), y: clamp(this.center.y, 0, this.height) };
    this.left = Math.round(pane.width / 2 - this.center.x * this.scale);
    this.top = Math.round(pane.height / 2 - this.center.y * this.scale);

    const set = (name, value) => this.stage.style.setProperty(`--${name}`, value);
    set("left", `${this.left}px`);
    set("top", `${this.top}px`);
    set("scale", this.scale);
    set("rendering", this.scale >= 1 ? "pixelated" : "auto");
    for (const image of this.images()) image.style.setProperty("--width", image.naturalWidth);
    byId("zoom").value = `${Math.round(this.scale * 100)}%`;
  }
}
