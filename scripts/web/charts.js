/* The curves, one above another on one axis of time. Each is named in words beside its line. */

const Plot = { left: 62, right: 150, title: 22, height: 68, gap: 8, lane: 15, axis: 22 };
const SAMPLE_SECONDS = 0.02; /* a rate needs at least this long */
const PIXELS_A_BIN = 4;

/* The least of 1, 2 or 5 times a power of ten that is at least `value`. */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return [1, 2, 5, 10].map((digit) => digit * power).find((round) => round >= value);
}

class Charts {
  constructor(trace, canvas) {
    this.trace = trace;
    this.canvas = canvas;
    this.from = 0;
    this.to = trace.duration;
    this.faults = trace.select(Kind.FAULT);
    this.diskFaults = trace.select(Kind.SWAP_IN, Kind.FILE_IN);
    this.memory = trace.select(Kind.MEMORY);
    this.thresholds = trace.select(Kind.THRESHOLDS);
    this.cpu = trace.select(Kind.CPU);
    /* A CPU record has the microseconds since the one before. These are their running sums. */
    [this.inPrograms, this.busy] = [trace.address, trace.frame].map((column) => {
      let sum = 0;
      return [0, ...Array.from(this.cpu, (i) => (sum += column[i]) / 1e6)];
    });
  }

  x(time) {
    return Plot.left + ((time - this.from) / (this.to - this.from)) * this.span;
  }

  timeAt(x) {
    return this.from + ((x - Plot.left) / this.span) * (this.to - this.from);
  }

  /* Shows `length` seconds around a moment. */
  zoom(time, length) {
    const shown = Math.min(Math.max(length, 5 * SAMPLE_SECONDS), this.trace.duration);
    this.from = Math.min(Math.max(time - shown / 2, 0), this.trace.duration - shown);
    this.to = this.from + shown;
  }

  countUntil(indices, time) {
    return countWhile(indices.length, (i) => this.trace.time[indices[i]] <= time);
  }

  /* A point for each bin of time, from a function of its start and end. */
  binned(valueOver) {
    const length = this.to - this.from;
    const bins = Math.ceil(Math.min(this.span / PIXELS_A_BIN, length / SAMPLE_SECONDS));
    return Array.from({ length: bins }, (_, bin) => {
      const [start, end] = [bin, bin + 1].map((edge) => this.from + (edge * length) / bins);
      return [(start + end) / 2, valueOver(start, end)];
    }).filter(([, value]) => Number.isFinite(value));
  }

  rate(indices) {
    return this.binned(
      (start, end) =>
        (this.countUntil(indices, end) - this.countUntil(indices, start)) / (end - start),
    );
  }

  level(indices, column) {
    return this.binned((_, end) => column[indices[this.countUntil(indices, end) - 1]]);
  }

  share(sums) {
    const sampledAt = (count) => (count ? this.trace.time[this.cpu[count - 1]] : 0);
    return this.binned((start, end) => {
      const [first, last] = [start, end].map((time) => this.countUntil(this.cpu, time));
      return Math.min(
        100,
        (100 * (sums[last] - sums[first])) / (sampledAt(last) - sampledAt(first)),
      );
    });
  }

  panels() {
    const { trace } = this;
    const limit = (label, column, dash) => ({
      label,
      colour: Colour.ink,
      dash,
      points: this.level(this.thresholds, column),
    });
    return [
      {
        title: "Free frames (log scale)",
        logarithmic: true,
        lines: [
          { label: "free", colour: Colour.blue, points: this.level(this.memory, trace.frame) },
          limit("lotsfree", trace.address, [7, 3]),
          limit("desfree", trace.frame, [3, 3]),
          limit("minfree", trace.pid, [1, 3]),
        ],
      },
      {
        title: "Faults a second (log scale)",
        logarithmic: true,
        lines: [
          { label: "all", colour: Colour.ink, points: this.rate(this.faults) },
          {
            label: "with I/O",
            colour: Colour.vermilion,
            filled: true,
            points: this.rate(this.diskFaults),
          },
        ],
      },
      {
        title: "CPU use, per cent",
        top: 100,
        lines: [
          { label: "with the kernel", colour: Colour.ink, points: this.share(this.busy) },
          {
            label: "programs",
            colour: Colour.green,
            filled: true,
            points: this.share(this.inPrograms),
          },
        ],
      },
      {
        title: "Working sets, MiB",
        lines: trace.prominent.map(({ label, colour, workingSet, ended }) => ({
          label,
          colour,
          points: this.binned((start, end) =>
            start > ended
              ? NaN
              : workingSet[countWhile(workingSet.length, (i) => workingSet[i][0] <= end) - 1]?.[1],
          ),
        })),
      },
    ];
  }

  draw(width) {
    this.span = Math.max(width - Plot.left - Plot.right, 50);
    const panels = this.panels();
    const heightOf = (panel) => Math.max(Plot.height, 13 * panel.lines.length);
    const lanes = Plot.title + this.trace.prominent.length * Plot.lane;
    const bottom = panels.reduce(
      (sum, panel) => sum + Plot.title + heightOf(panel) + Plot.gap,
      lanes,
    );
    this.pen = prepareCanvas(this.canvas, width, bottom + Plot.axis);
    this.pen.textBaseline = "middle";
    this.drawTimeAxis(bottom);
    let y = 0;
    for (const panel of panels) {
      this.drawPanel(panel, y + Plot.title, heightOf(panel));
      y += Plot.title + heightOf(panel) + Plot.gap;
    }
    this.drawLanes(y + Plot.title);
  }

  write(text, x, y, align = "left", weight = "") {
    Object.assign(this.pen, {
      fillStyle: Colour.ink,
      textAlign: align,
      font: `${weight} 12px system-ui, sans-serif`,
    });
    this.pen.fillText(text, x, y);
  }

  stroke(points, colour, width = 1, dash = []) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
    pen.setLineDash(dash);
    pen.beginPath();
    for (const point of points) pen.lineTo(...point);
    pen.stroke();
  }

  drawTimeAxis(bottom) {
    const step = roundUp(((this.to - this.from) * 70) / this.span);
    for (let tick = Math.ceil(this.from / step); tick * step <= this.to; tick++) {
      const x = this.x(tick * step);
      this.stroke(
        [
          [x, Plot.title],
          [x, bottom + 3],
        ],
        EMPTY,
      );
      this.write(`${Number((tick * step).toPrecision(10))} s`, x, bottom + 13, "center");
    }
  }

  drawPanel({ title, lines, logarithmic, top }, y, height) {
    const most = Math.max(1, ...lines.flatMap((line) => line.points.map(([, value]) => value)));
    const ceiling = top ?? roundUp(most);
    const floor = logarithmic ? Math.min(10, ceiling / 10) : 0;
    const scale = logarithmic ? (value) => Math.log(Math.max(value / floor, 1)) : (value) => value;
    this.write(title, Plot.left, y - 10, "left", "600");
    for (const [value, level] of [
      [ceiling, y],
      [floor, y + height],
    ]) {
      this.stroke(
        [
          [Plot.left, level],
          [Plot.left + this.span, level],
        ],
        "#d8dce0",
      );
      this.write(number(value), Plot.left - 6, level, "right");
    }
    lines.forEach(({ label, colour, dash, filled, points }, row) => {
      const width = colour === Colour.ink ? 1 : 1.75;
      const path = points.map(([time, value]) => [
        this.x(time),
        y + height * (1 - scale(value) / scale(ceiling)),
      ]);
      if (filled && path.length) {
        this.pen.fillStyle = `${colour}55`;
        fillPolygon(this.pen, [path[0][0], y + height], ...path, [path.at(-1)[0], y + height]);
      }
      this.stroke(path, colour, width, dash);
      const [keyX, keyY] = [Plot.left + this.span + 10, y + 6 + 13 * row];
      this.stroke(
        [
          [keyX, keyY],
          [keyX + 20, keyY],
        ],
        colour,
        width * 1.5,
        dash,
      );
      this.write(label, keyX + 26, keyY);
    });
  }

  /* A lane for each process: a bar while it is admitted, and dots while it is suspended. */
  drawLanes(y) {
    const clip = (time) => this.x(Math.min(Math.max(time, this.from), this.to));
    this.write(
      "Load control: a bar while admitted, dots while suspended",
      Plot.left,
      y - 10,
      "left",
      "600",
    );
    this.trace.prominent.forEach(({ label, colour, born, ended, suspensions }, row) => {
      const level = y + (row + 0.5) * Plot.lane;
      const span = (from, to) => [
        [clip(from), level],
        [clip(Math.min(to, ended)), level],
      ];
      let admitted = born;
      for (const { from, to } of suspensions) {
        this.stroke(span(admitted, from), colour, Plot.lane - 4);
        this.stroke(span(from, to), Colour.ink, 1, [1, 3]);
        admitted = Math.min(to, ended);
      }
      this.stroke(span(admitted, ended), colour, Plot.lane - 4);
      this.write(label, Plot.left + this.span + 10, level);
    });
  }
}
