const run = JSON.parse(byId("results").textContent);
const viewer = new Viewer();
const stepper = new Stepper(viewer);
const chosenStatuses = new Set();
let current = null;

const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 2 });

/** Spells out control codes, and those that reorder text. */
function printable(text) {
  const spelled = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[\0-\t\v-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, spelled);
}

/** Text from the results enters the page only through here and `setText`, and so is never markup. */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children.map((child) => (typeof child === "string" ? printable(child) : child)));
  return made;
}

function setText(target, text) {
  target.textContent = printable(text);
}

/** Fills a description list, leaving out the terms that have no value. */
function setTerms(list, terms) {
  const given = Object.entries(terms).filter(([, value]) => value);
  list.replaceChildren(...given.map(([term, value]) => element("div", element("dt", term), element("dd", value))));
}

function measuresOf(comparison) {
  if (typeof comparison?.flip_mean !== "number") return {};
  const region = comparison.worst_region;
  return {
    "FLIP mean": comparison.flip_mean.toFixed(4),
    "FLIP local": comparison.flip_local.toFixed(4),
    "FLIP max": comparison.flip_max.toFixed(4),
    "Differing pixels": number(comparison.differing_pixels),
    "Largest channel error": `${number(comparison.max_channel_error)} / 255`,
    "Worst region": region && `${region.x}, ${region.y}`,
  };
}

function framesOf({ comparison, failed_frames: failed }) {
  const [expected, actual] = [comparison?.expected.frames, comparison?.actual.frames];
  if (expected !== actual) return `${number(actual)}, but the golden has ${number(expected)}`;
  return actual > 1 && `${number(actual)}${failed ? `, of which ${number(failed.length)} failed` : ""}`;
}

function factsOf(scene) {
  const size = scene.comparison?.actual;
  return {
    [run.inputs === "pictures" ? "Picture" : "Scene"]: scene.input,
    Golden: scene.output,
    Size: size && `${size.width} \u00d7 ${size.height}`,
    Frames: framesOf(scene),
    Time: scene.seconds && `${scene.seconds.toFixed(2)} s`,
    Driver: scene.device,
    "Golden's driver": scene.golden_device !== scene.device && scene.golden_device,
  };
}

function showScene(row) {
  const { scene } = row;
  // The whole list is one stop for the Tab key.
  if (current) Object.assign(current.button, { ariaCurrent: false, tabIndex: -1 });
  current = row;
  Object.assign(row.button, { ariaCurrent: true, tabIndex: 0 });
  row.button.scrollIntoView({ block: "nearest" });
  history.replaceState(null, "", `#${encodeURIComponent(scene.name)}`);

  document.querySelector("main").className = scene.status;
  setText(byId("status"), scene.status);
  setText(byId("name"), scene.name);
  setText(byId("message"), scene.message);
  byId("warnings").replaceChildren(...scene.warnings.map((warning) => element("li", warning)));
  setTerms(byId("measures"), measuresOf(scene.comparison));
  setTerms(byId("facts"), factsOf(scene));

  const [label, command, copy] = byId("accept").children;
  byId("accept").hidden = !scene.accept_command || !(scene.pictures?.actual || scene.failed_frames);
  setText(label, scene.status === "missing" ? "Create the golden" : "Accept the change");
  setText(command, scene.accept_command ?? "");
  setText(copy, "Copy");
  stepper.show(scene);
}

function copyCommand() {
  const [, command, copy] = byId("accept").children;
  getSelection().selectAllChildren(command);
  // Unlike navigator.clipboard, this also works on pages served over plain HTTP.
  setText(copy, document.execCommand("copy") ? "Copied" : "Press Ctrl+C");
}

function makeRow(scene) {
  const note = scene.status === "failed" ? scene.comparison?.change ?? scene.status : scene.status;
  const letters = [...scene.name];
  const parts = [letters.slice(0, -16), letters.slice(-16)].map((part) => element("bdi", part.join("")));
  const button = element("button", element("span", ...parts), element("small", note));
  const words = [scene.name, scene.status, note, scene.input, scene.output, scene.message, ...scene.warnings];
  const row = { scene, button, words: words.join(" ").toLowerCase() };
  button.tabIndex = -1;
  button.className = scene.status;
  button.title = printable(scene.name);
  button.onclick = () => showScene(row);
  return row;
}

const rows = run.scenes.map(makeRow);
const shownRows = () => rows.filter((row) => !row.button.hidden);

function applyFilter() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const statusFits = chosenStatuses.size === 0 || chosenStatuses.has(row.scene.status);
    row.button.hidden = !statusFits || !words.every((word) => row.words.includes(word));
  }
  const [first] = shownRows();
  byId("no-scenes").hidden = Boolean(first);
  document.querySelector("main").hidden = !first;
  if (first && (!current || current.button.hidden)) showScene(first);
}

function addStatus(status) {
  const count = run.scenes.filter((scene) => scene.status === status).length;
  const share = element("div");
  const button = element("button", `${number(count)} ${status}`);
  share.className = button.className = status;
  share.style.flexGrow = count;
  button.ariaPressed = false;
  button.onclick = () => {
    if (!chosenStatuses.delete(status)) chosenStatuses.add(status);
    button.ariaPressed = chosenStatuses.has(status);
    applyFilter();
  };
  byId("proportions").append(share);
  byId("statuses").append(button);
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const typing = event.target === byId("filter");
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const letter = typing ? "" : event.key.toLowerCase();
  if (step && event.target !== byId("changes")) {
    const shown = shownRows();
    const next = shown[shown.indexOf(current) + step];
    if (next) showScene(next);
    if (!typing) current?.button.focus();
  } else if (current && (letter === "n" || letter === "p")) {
    stepper.move(letter === "n" ? 1 : -1);
  } else if (current && letter === "w") {
    stepper.showWorst();
  } else if (!typing && event.key === "/") {
    byId("filter").focus();
  } else if (!typing && Viewer.modes[event.key - 1]) {
    viewer.setMode(Viewer.modes[event.key - 1]);
  } else {
    return;
  }
  event.preventDefault();
}

function showLinkedScene(hash) {
  const linked = rows.find((row) => `#${encodeURIComponent(row.scene.name)}` === hash);
  if (linked) showScene(linked);
}

function start() {
  const { hash } = location;
  const shard = run.shard ? `shard ${run.shard.index} of ${run.shard.count} \u00b7 ` : "";
  document.title = `${run.summary} \u00b7 texrender`;
  setText(byId("summary"), run.summary);
  setText(byId("run-facts"), `${shard}${number(run.seconds)} s \u00b7 version ${run.texrender}`);
  new Set(run.scenes.map((scene) => scene.status)).forEach(addStatus);
  for (const row of rows) byId("scenes").append(row.button);

  const [unusedTitle, unusedList] = byId("unused").children;
  byId("unused").hidden = run.unused_goldens.length === 0;
  setText(unusedTitle, `Goldens with no scene: ${number(run.unused_goldens.length)}`);
  for (const path of run.unused_goldens) unusedList.append(element("li", path));

  byId("filter").oninput = applyFilter;
  byId("accept").querySelector("button").onclick = copyCommand;
  document.onkeydown = onKey;
  window.onhashchange = () => showLinkedScene(location.hash);
  applyFilter();
  showLinkedScene(hash);
}

start();
