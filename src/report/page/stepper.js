/** Lists a scene's failed frames, and the failed regions of each, and shows one at a time. */
class Stepper {
  list = byId("changes");
  /** A frame as a whole, or one `region` of it. */
  steps = [];

  constructor(viewer) {
    this.viewer = viewer;
    this.list.onchange = () => this.go(this.list.selectedIndex);
    byId("previous").onclick = () => this.move(-1);
    byId("next").onclick = () => this.move(1);
    byId("zoom-worst").onclick = () => this.showWorst();
  }

  show(scene) {
    const comparison = (this.comparison = scene.comparison ?? {});
    const still = { failed_regions: comparison.failed_regions, pictures: scene.pictures };
    const frames = scene.failed_frames ?? [still];
    this.steps = frames.flatMap((frame) => {
      const name = frame === still ? "The whole picture" : `Frame ${frame.frame}`;
      const regions = frame.failed_regions ?? [];
      const nameOf = ({ x, y, width, height }, index) =>
        `${frame === still ? "Region" : `${name}, region`} ${index + 1} of ${regions.length}: ` +
        `${width} \u00d7 ${height} at ${x}, ${y}`;
      return [{ frame, name }, ...regions.map((region, index) => ({ frame, region, name: nameOf(region, index) }))];
    });
    this.list.replaceChildren();
    for (const step of this.steps) this.list.append(new Option(step.name));
    this.worst = Math.max(this.steps.findIndex((step) => step.frame.frame === comparison.frame), 0);
    byId("stepper").hidden = this.steps.length === 1;
    byId("zoom-worst").disabled = !comparison.worst_region;
    byId("limit").textContent =
      comparison.limit === 0 ? "(stretched)" : comparison.limit < 0.5 ? `(the limit, ${comparison.limit}, is midway)` : "";
    this.go(this.worst);
  }

  /** Goes round, so that one button reaches all. */
  move(by) {
    this.go((this.list.selectedIndex + by + this.steps.length) % this.steps.length);
  }

  go(index) {
    const { frame, region } = this.steps[index];
    this.list.selectedIndex = index;
    byId("reason").textContent = frame.reason ?? "";
    this.viewer.show(frame.pictures ?? {});
    const { worst_region: worst, ignored = [] } = this.comparison;
    this.viewer.outline([
      ...ignored.map((area) => ({ ...area, kind: "ignored" })),
      ...(frame.failed_regions ?? []).map((area) => ({ ...area, kind: area === region ? "chosen" : "" })),
      ...(worst && index === this.worst ? [{ ...worst, kind: "chosen" }] : []),
    ]);
    region && frame.pictures ? this.viewer.zoomToRegion(region) : this.viewer.fit();
  }

  showWorst() {
    if (!this.comparison.worst_region || byId("viewer").hidden) return;
    this.go(this.worst);
    this.viewer.zoomToRegion(this.comparison.worst_region);
  }
}
