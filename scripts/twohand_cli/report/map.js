/* Draws the frames. Colour says whose a page is; its state has a shape, and needs no colour. */

const MAP_HEIGHT = 300;
const EMPTY = "#edf0f2";

/* Sizes a canvas in CSS pixels, at the screen's own resolution, and returns its cleared context. */
function prepareCanvas(canvas, width, height) {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  canvas.style.width = `${width}px`;
  canvas.style.height = `${height}px`;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  return pen;
}

function fillPolygon(pen, ...points) {
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
  pen.fill();
}

/* Adds one frame's shape to a path. */
function addShape(path, state, x, y, cell) {
  const side = cell > 3 ? cell - 1 : cell;
  if (state === State.MODIFIED) {
    path.moveTo(x, y);
    path.lineTo(x + side, y + side);
    path.lineTo(x, y + side);
  } else if (state === State.FREE_LIST) {
    const margin = Math.round(side * 0.28);
    path.rect(x + margin, y + margin, side - 2 * margin, side - 2 * margin);
  } else {
    path.rect(x, y, side, side);
  }
}

function colourFor(state, owner) {
  return state === State.FREE ? EMPTY : state === State.KERNEL ? "#3a4047" : owner;
}

class FrameMap {
  constructor(frames, canvas) {
    this.frames = frames;
    this.canvas = canvas;
  }

  layOut(width) {
    const count = this.frames.trace.frames;
    this.cell = Math.max(1, Math.min(20, Math.round(Math.sqrt(width * MAP_HEIGHT / count))));
    this.columns = Math.max(1, Math.floor(width / this.cell));
    this.width = width;
    this.height = Math.ceil(count / this.columns) * this.cell;
    this.pen = prepareCanvas(this.canvas, width, this.height);
  }

  corner(frame) {
    return [frame % this.columns * this.cell, Math.floor(frame / this.columns) * this.cell];
  }

  /* The frame under a point, or -1. */
  frameAt(x, y) {
    const column = Math.floor(x / this.cell);
    const frame = Math.floor(y / this.cell) * this.columns + column;
    return column < this.columns && frame >= 0 && frame < this.frames.trace.frames ? frame : -1;
  }

  draw(chosenFrame) {
    const { pen, frames, cell } = this;
    pen.clearRect(0, 0, this.width, this.height);
    for (let first = 0; first < frames.trace.frames; first += this.columns) this.drawRow(first);
    if (chosenFrame >= 0) {
      const [x, y] = this.corner(chosenFrame);
      for (const [colour, width] of [["#fff", 5], ["#000", 2]]) {
        pen.strokeStyle = colour;
        pen.lineWidth = width;
        pen.strokeRect(x - 2, y - 2, cell + 3, cell + 3);
      }
    }
    this.drawHand(frames.hands.back, "back hand", "#fff", "#000");
    this.drawHand(frames.hands.front, "front hand", "#000", "#fff");
  }

  /* Neighbours of one colour are filled together, which keeps a large memory quick to draw. */
  drawRow(first) {
    const { pen, frames } = this;
    const end = Math.min(first + this.columns, frames.trace.frames);
    const y = this.corner(first)[1];
    let present = null;
    pen.beginPath();
    for (let frame = first; frame < end; frame++) {
      const state = frames.state[frame];
      if (state === State.RESERVED) continue;
      const colour = colourFor(state, frames.colourOf(frame));
      if (colour !== present) {
        pen.fill();
        pen.beginPath();
        pen.fillStyle = present = colour;
      }
      addShape(pen, state, (frame - first) * this.cell, y, this.cell);
    }
    pen.fill();
  }

  /* A flag whose point is on the frame. */
  drawHand(frame, label, paper, ink) {
    if (!frame) return;
    const { pen } = this;
    const [x, y] = this.corner(frame).map((value) => value + this.cell / 2);
    const reach = (pen.measureText(label).width + 22) * (x > this.width / 2 ? -1 : 1);
    const top = Math.min(Math.max(y - 9, 1), this.height - 19);
    const neck = x + Math.sign(reach) * 12;
    pen.fillStyle = paper;
    fillPolygon(pen, [x, y], [neck, top], [x + reach, top], [x + reach, top + 18], [neck, top + 18]);
    pen.closePath();
    pen.strokeStyle = pen.fillStyle = ink;
    pen.lineWidth = 1.5;
    pen.stroke();
    pen.fillText(label, Math.min(neck, x + reach) + 5, top + 13);
  }
}

function fillLegend(list, trace) {
  const entries = [
    ...trace.prominent.map((process) => [State.IN_USE, process.colour, process.label]),
    [State.IN_USE, Colour.grey, "others, and cache"],
    ...[State.MODIFIED, State.FREE_LIST, State.FREE, State.KERNEL]
      .map((state) => [state, colourFor(state, "#666e77"), STATE_NAMES[state]]),
  ];
  for (const [state, colour, label] of entries) {
    const swatch = document.createElement("canvas");
    const pen = prepareCanvas(swatch, 12, 12);
    pen.fillStyle = colour;
    addShape(pen, state, 0, 0, 13);
    pen.fill();
    list.appendChild(document.createElement("li")).append(swatch, label);
  }
}
