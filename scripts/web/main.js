/* Puts the parts together, and keeps the moment that they all show. */

const byId = (id) => document.getElementById(id);

class Report {
  constructor(trace) {
    this.trace = trace;
    this.frames = new Frames(trace);
    this.map = new FrameMap(this.frames, byId("map"));
    this.charts = new Charts(trace, byId("charts"));
    this.story = new Story(this.frames, byId("subject"), byId("story"), (to) =>
      this.goToRecord(to),
    );
    this.time = 0;
    this.playing = false;
    this.chosenFrame = 0;

    this.showHeading();
    fillLegend(byId("legend"), trace);
    this.connectControls();
    this.connectPictures();
    this.layOut();
    this.goTo(trace.duration / 2);
    this.chooseEventfulPage();
  }

  showHeading() {
    const { trace, charts } = this;
    document.title = `${about.command} · Twohand report`;
    byId("command").textContent = about.command;
    byId("machine").textContent = about.machine;
    byId("warnings").append(...about.warnings.map((warning) => element("p", warning)));
    const totals = {
      seconds: trace.duration.toFixed(2),
      faults: number(charts.faults.length),
      "faults with I/O": number(charts.diskFaults.length),
      "pages written": number(trace.select(Kind.WRITE).length),
      suspensions: number(trace.select(Kind.SUSPEND).length),
      "CPU in programs": `${number((100 * charts.inPrograms.at(-1)) / trace.duration)}%`,
    };
    for (const [name, value] of Object.entries(totals)) {
      byId("totals")
        .appendChild(element("div", ""))
        .append(element("dt", name), element("dd", value));
    }
  }

  connectControls() {
    const scrub = byId("scrub");
    byId("play").onclick = () => this.setPlaying(!this.playing);
    byId("back").onclick = () => this.step(-1);
    byId("forward").onclick = () => this.step(1);
    byId("zoom-in").onclick = () => this.zoom(1 / 2);
    byId("zoom-out").onclick = () => this.zoom(2);
    scrub.oninput = () => this.goTo((scrub.value / scrub.max) * this.trace.duration);
    window.onresize = () => this.layOut();
  }

  connectPictures() {
    const [map, charts] = [byId("map"), byId("charts")];
    map.onclick = (event) => this.chooseFrame(this.map.frameAt(event.offsetX, event.offsetY));
    map.onpointermove = (event) => this.pointAt(this.map.frameAt(event.offsetX, event.offsetY));
    map.onkeydown = (event) => {
      const row = this.map.columns;
      const move = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -row, ArrowDown: row }[event.key];
      if (!move) return;
      event.preventDefault();
      this.chooseFrame(Math.min(Math.max(this.chosenFrame + move, 0), this.trace.frames - 1));
    };
    charts.onpointerdown = charts.onpointermove = (event) => {
      const time = this.charts.timeAt(event.offsetX);
      if (event.buttons) this.goTo(Math.min(Math.max(time, this.charts.from), this.charts.to));
    };
  }

  layOut() {
    this.map.layOut(byId("frames").clientWidth);
    this.charts.draw(byId("curves").clientWidth);
    this.show();
  }

  zoom(factor) {
    this.charts.zoom(this.time, (this.charts.to - this.charts.from) * factor);
    this.layOut();
  }

  goTo(time, position = this.trace.positionAt(time)) {
    this.time = time;
    this.frames.seek(position);
    if (time < this.charts.from || time > this.charts.to + 1e-9) this.zoom(1);
    else this.show();
  }

  goToRecord(position) {
    this.setPlaying(false);
    this.goTo(this.trace.time[position - 1], position);
  }

  /* Moves to just after the next or the previous event about a page, and follows that page. */
  step(direction) {
    const { pageOf, position } = this.frames;
    let event = position - 1 + direction;
    while (pageOf[event] === NO_PAGE) event += direction;
    if (pageOf[event] === undefined) return;
    this.story.choose(pageOf[event]);
    this.goToRecord(event + 1);
  }

  setPlaying(playing) {
    this.playing = playing;
    byId("play").textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.animation);
    if (!playing) return;
    if (this.time >= this.trace.duration) this.goTo(0);
    let before = performance.now();
    const advance = () => {
      const now = performance.now();
      this.goTo(
        Math.min(this.time + ((now - before) / 1000) * byId("speed").value, this.trace.duration),
      );
      before = now;
      if (this.time < this.trace.duration) this.animation = requestAnimationFrame(advance);
      else this.setPlaying(false);
    };
    advance();
  }

  pointAt(frame) {
    byId("pointed").textContent = frame < 0 ? "" : this.frames.describe(frame);
  }

  chooseFrame(frame) {
    if (frame < 0) return;
    this.chosenFrame = frame;
    this.story.choose(this.frames.tenant[frame], `No page is in ${this.frames.describe(frame)}.`);
    this.pointAt(frame);
    this.show();
  }

  /* Opens on the page, of those in memory, that has lost its frame most often. */
  chooseEventfulPage() {
    const { pages, pageOf, tenant } = this.frames;
    const losses = new Uint32Array(pages.length);
    for (const event of this.trace.select(Kind.REUSE)) losses[pageOf[event]]++;
    const score = (page) => (pages[page]?.address < USER_END ? losses[page] + 1 : 0);
    const best = tenant.reduce((a, b) => (score(b) > score(a) ? b : a));
    if (best) this.chooseFrame(tenant.indexOf(best));
  }

  show() {
    byId("time").textContent = `${this.time.toFixed(4)} s`;
    byId("scrub").value = (this.time / this.trace.duration) * byId("scrub").max;
    byId("cursor").style.left = `${this.charts.x(this.time)}px`;
    this.map.draw(this.story.page ? this.story.frame() : this.chosenFrame || -1);
    this.story.show();
  }
}

unpackRecords()
  .then((bytes) => {
    window.report = new Report(new Trace(bytes));
  })
  .catch((error) => {
    byId("warnings").append(element("p", `The trace cannot be shown: ${error.message}`));
    throw error;
  });
